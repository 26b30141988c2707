import { Group, MeshLambertMaterial, SRGBColorSpace, DoubleSide } from 'three';
import { MarchingCubes } from 'three/addons/objects/MarchingCubes.js';
import { colorsOf } from '../colors.js';
import { along, clamp, fractionOf, MODES } from '../space.js';
import type { Volume } from '../viewer/sampler.js';
import type { SceneData } from './protocol.js';

const MOST_TRIANGLES = 150_000;
const CLEAR = 0.25;

interface Level {
  readonly value: number;
  readonly opacity: number;
}

/** One of each sign for signed data, and otherwise two. One that would hide the other is clear. */
function levelsOf({ extent, scale, volume }: SceneData): Level[] {
  const [least, most] = extent;
  if (!(most - least > 1e-12 * Math.abs(most))) return [];
  if (scale.map === 'diverging' && least < 0 && most > 0) {
    const [below, above] = [least, most].map((end) =>
      volume.values.reduce((count, value) => count + Number(value / end > 0.5), 0),
    );
    const [inner, outer] = below > above ? [most, least] : [least, most];
    const isBackground = Math.max(below, above) > volume.values.length / 2;
    return [
      { value: inner / 2, opacity: 1 },
      { value: outer / 2, opacity: isBackground ? CLEAR : 1 },
    ];
  }
  const shares = most > -least ? [0.6, 0.2] : [0.4, 0.8];
  return shares.map((share, i) => ({ value: along(extent, share), opacity: i === 0 ? 1 : CLEAR }));
}

/** From 0 to 1, as float32 may not hold the values. MarchingCubes wants a border for its normals. */
function fillField(field: Float32Array, { shape: [n], values }: Volume, { extent }: SceneData): void {
  const inner = (i: number): number => clamp(i - 1, 0, n - 1);
  const [least, span] = [extent[0], extent[1] - extent[0]];
  for (let k = 0, at = 0; k < n + 2; k++) {
    for (let j = 0; j < n + 2; j++) {
      const row = n * (inner(j) + n * inner(k));
      for (let i = 0; i < n + 2; i++) field[at++] = (values[row + inner(i)] - least) / span;
    }
  }
}

/** Surfaces of equal u, in the unit cube that stands for the box. */
export class Isosurfaces extends Group {
  private readonly meshes: MarchingCubes[] = [];

  /** Returns the levels. */
  show(data: SceneData): number[] {
    const { volume, box, scale, extent } = data;
    const n = volume.shape[0];
    const levels = levelsOf(data);
    this.clear();
    levels.forEach(({ value, opacity }, i) => {
      const mesh = (this.meshes[i] ??= new MarchingCubes(
        n + 2,
        new MeshLambertMaterial({ side: DoubleSide, transparent: true, forceSinglePass: true }),
        false,
        false,
        MOST_TRIANGLES,
      ));
      mesh.normal_cache.fill(0);
      if (i === 0) fillField(mesh.field, volume, data);
      else mesh.field.set(this.meshes[0].field);
      mesh.isolation = fractionOf(extent, value);
      mesh.update();
      // Otherwise the whole of each buffer, which is mostly unused, goes to the GPU.
      for (const attribute of Object.values(mesh.geometry.attributes))
        if ('addUpdateRange' in attribute)
          attribute.addUpdateRange(0, 3 * Math.min(mesh.count, 3 * MOST_TRIANGLES));
      // The mesh puts point p of its n + 2 at 2p/(n + 2) − 1.
      for (const mode of MODES) {
        const [from, to] = volume.ranges[mode].map((place) => fractionOf(box.ranges[mode], place));
        const cell = (to - from) / (n - 1);
        mesh.scale.setComponent(mode, (cell * (n + 2)) / 2);
        mesh.position.setComponent(mode, from + (cell * n) / 2);
      }
      const material = mesh.material as MeshLambertMaterial;
      const [red, green, blue] = colorsOf([value], scale);
      material.color.setRGB(red / 255, green / 255, blue / 255, SRGBColorSpace);
      Object.assign(material, { opacity, depthWrite: opacity === 1 });
      mesh.renderOrder = i;
      mesh.frustumCulled = false;
      this.add(mesh);
    });
    return levels.map(({ value }) => value).sort((a, b) => a - b);
  }
}
