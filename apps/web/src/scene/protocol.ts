import type { Picture } from '../viewer/picture.js';

/** In radians: about the vertical axis, and above the floor. */
export interface Angles {
  readonly azimuth: number;
  readonly elevation: number;
  readonly zoom: number;
}

export type SceneData = Pick<Picture, 'box' | 'volume' | 'extent' | 'scale' | 'focus'>;

export interface SceneRequest {
  /** Which view of the page this is. Each keeps its own surfaces. */
  readonly slot: number;
  /** Missing if only the angles or the size have changed. */
  readonly data?: SceneData;
  readonly angles: Angles;
  readonly width: number;
  readonly height: number;
}

export interface SceneImage {
  readonly image: ImageData;
  /** Places from 0 to 1, from the top left. */
  readonly labels: readonly { readonly text: string; readonly x: number; readonly y: number }[];
  /** The values of the isosurfaces. */
  readonly levels: readonly number[];
}
