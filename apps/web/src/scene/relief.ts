import { slicePixels } from '@rail/plot';
import {
  DataTexture,
  DoubleSide,
  LinearFilter,
  Mesh,
  MeshLambertMaterial,
  PlaneGeometry,
  SRGBColorSpace,
} from 'three';
import { clamp, fractionOf } from '../space.js';
import type { SceneData } from './protocol.js';

/** The graph of a solution in two dimensions, in the unit cube. Its height spans the colour scale. */
export class Relief extends Mesh<PlaneGeometry, MeshLambertMaterial> {
  constructor() {
    super(new PlaneGeometry(), new MeshLambertMaterial({ side: DoubleSide }));
    this.frustumCulled = false;
  }

  show({ volume: { shape, values }, scale }: SceneData): void {
    const n = Math.max(...shape);
    if (this.geometry.attributes.position.count !== n * n) {
      this.geometry.dispose();
      this.geometry = new PlaneGeometry(1, 1, n - 1, n - 1).translate(0.5, 0.5, 0);
    }
    const { position } = this.geometry.attributes;
    // The plane's vertices, like a picture's pixels, come in rows from the top.
    values.forEach((value, at) => {
      const height = clamp(fractionOf([scale.min, scale.max], value), 0, 1);
      position.setZ((at % n) + n * (n - 1 - Math.floor(at / n)), height);
    });
    position.needsUpdate = true;
    this.geometry.computeVertexNormals();

    const even = Array.from({ length: n }, (_, i) => i);
    const { data } = slicePixels({ x: even, y: even, values }, { width: n, height: n, scale });
    const map = new DataTexture(data, n, n);
    Object.assign(map, {
      colorSpace: SRGBColorSpace,
      magFilter: LinearFilter,
      minFilter: LinearFilter,
      flipY: true,
    });
    map.needsUpdate = true;
    this.material.map?.dispose();
    this.material.map = map;
  }
}
