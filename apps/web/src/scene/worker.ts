// WebGL lives here, since compiling a shader or drawing without a GPU would hold up the page.
import { expose, transfer } from 'comlink';
import { WebGLRenderer } from 'three';
import type { SceneImage, SceneRequest } from './protocol.js';
import { Stage } from './stage.js';

const stages: Stage[] = [];
let renderer: WebGLRenderer | undefined;

function openRenderer(): WebGLRenderer | undefined {
  if (typeof OffscreenCanvas === 'undefined') return undefined;
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext('webgl2', { antialias: true, alpha: false });
  if (!context) return undefined;
  const opened = new WebGLRenderer({ canvas, context });
  opened.setClearColor(0xffffff);
  return opened;
}

function readImage(
  gl: WebGLRenderingContext | WebGL2RenderingContext,
  width: number,
  height: number,
): ImageData {
  const [image, upsideDown] = [new ImageData(width, height), new Uint8Array(4 * width * height)];
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, upsideDown);
  for (let row = 0; row < height; row++)
    image.data.set(
      upsideDown.subarray(4 * width * row, 4 * width * (row + 1)),
      4 * width * (height - 1 - row),
    );
  return image;
}

const scene = {
  /** Undefined without WebGL. */
  draw({ slot, data, angles, width, height }: SceneRequest): SceneImage | undefined {
    if (!renderer || renderer.getContext().isContextLost()) renderer = openRenderer();
    if (!renderer) return undefined;
    const stage = (stages[slot] ??= new Stage());
    if (data) stage.show(data);
    stage.aim(angles, width / height);
    const canvas = renderer.domElement;
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    renderer.render(stage.scene, stage.camera);
    const image = readImage(renderer.getContext(), width, height);
    return transfer({ image, labels: stage.labels(), levels: stage.levels }, [image.data.buffer]);
  },
};

export type SceneWorker = typeof scene;

expose(scene);
