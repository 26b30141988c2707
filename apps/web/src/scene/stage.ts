import {
  AmbientLight,
  BoxGeometry,
  BufferGeometry,
  DirectionalLight,
  EdgesGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  OrthographicCamera,
  Scene,
  Vector3,
} from 'three';
import { fractionOf, MODES, modesOf, proportions } from '../space.js';
import { Isosurfaces } from './isosurfaces.js';
import type { Angles, SceneData, SceneImage } from './protocol.js';
import { Relief } from './relief.js';

const RELIEF_HEIGHT = 0.5;
/** How far a label stands off its edge, where the box's longest side is 1. */
const LABEL_GAP = 0.08;

const lines = (geometry: BufferGeometry, color: number): LineSegments =>
  Object.assign(new LineSegments(geometry, new LineBasicMaterial({ color })), { frustumCulled: false });

/** A box with a solution in it, and the camera that looks at it. */
export class Stage {
  readonly scene = new Scene();
  readonly camera = new OrthographicCamera();
  levels: number[] = [];
  /** The unit cube, scaled to the box's proportions and centred. */
  private readonly cube = new Group();
  private readonly cross = lines(new BufferGeometry(), 0xb9c0c9);
  private readonly isosurfaces = new Isosurfaces();
  private readonly relief = new Relief();
  private names: string[] = [];

  constructor() {
    const frame = lines(new EdgesGeometry(new BoxGeometry().translate(0.5, 0.5, 0.5)), 0x7b8592);
    const light = new DirectionalLight(0xffffff, 1.9);
    light.position.set(-0.5, 0.8, 1);
    this.camera.up.set(0, 0, 1);
    this.camera.add(light, light.target);
    this.cube.add(frame, this.cross, this.isosurfaces, this.relief);
    this.scene.add(this.cube, this.camera, new AmbientLight(0xffffff, 1.4));
  }

  show(data: SceneData): void {
    const { box, focus } = data;
    const modes = modesOf(box);
    const isSolid = modes.length === 3;
    const [x, y, z = RELIEF_HEIGHT] = proportions(modes.map((mode) => box.ranges[mode])).sides;
    this.cube.scale.set(x, y, z);
    this.cube.position.set(-x / 2, -y / 2, -z / 2);
    this.names = [...modes.map((mode) => box.axisNames[mode]), box.field];
    this.isosurfaces.visible = this.cross.visible = isSolid;
    this.relief.visible = !isSolid;
    this.levels = isSolid ? this.isosurfaces.show(data) : [];
    if (!isSolid) return this.relief.show(data);
    const centre = new Vector3(...MODES.map((mode) => fractionOf(box.ranges[mode], focus[mode])));
    this.cross.geometry.setFromPoints(
      MODES.flatMap((mode) => [0, 1].map((end) => centre.clone().setComponent(mode, end))),
    );
  }

  aim({ azimuth, elevation, zoom }: Angles, aspect: number): void {
    // The box fits however it is turned about the vertical.
    const { x, y, z } = this.cube.scale;
    const floor = Math.hypot(x, y) / 2;
    const height = floor * Math.abs(Math.sin(elevation)) + (z / 2) * Math.cos(elevation);
    const top = Math.max(height + LABEL_GAP / 2, (floor + 2 * LABEL_GAP) / aspect);
    const right = top * aspect;
    Object.assign(this.camera, { left: -right, right, top, bottom: -top, near: 1, far: 5, zoom });
    const level = Math.cos(elevation);
    this.camera.position
      .set(level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation))
      .multiplyScalar(3);
    this.camera.lookAt(0, 0, 0);
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }

  /** The names stand at the two near edges of the floor, with the way that they increase, and at the left upright. */
  labels(): SceneImage['labels'] {
    const [nearX, nearY] = this.camera.position.toArray().map((part) => (part < 0 ? -1 : 1));
    const floor = this.camera.position.z < 0 ? 1 : -1;
    const edges = [
      [0, nearY, floor],
      [nearX, 0, floor],
      [nearY, -nearX, 0],
    ];
    return edges.map((edge, mode) => {
      const outward = new Vector3(...edge);
      const middle = outward.clone().multiply(this.cube.scale).multiplyScalar(0.5);
      const [place, ahead] = [0, 0.1].map((shift) =>
        middle.clone().addScaledVector(outward, LABEL_GAP).setComponent(mode, shift).project(this.camera),
      );
      const [across, up] = [ahead.x - place.x, ahead.y - place.y];
      const name = this.names[mode];
      const text = mode === 2 ? name : across > 0 ? `${name} ›` : `‹ ${name}`;
      return { text: Math.hypot(across, up) > 0.01 ? text : '', x: (1 + place.x) / 2, y: (1 - place.y) / 2 };
    });
  }
}
