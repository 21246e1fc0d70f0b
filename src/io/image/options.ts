export interface ImageOptions {
  /** A PNG, or raw voxels of one byte each: the file's path, or its content. */
  readonly file: string | URL | Uint8Array | ArrayBuffer;
  /** Of raw voxels: their number along x, y and perhaps z. In the file x runs fastest. */
  readonly shape?: readonly number[];
  /** The side of a pixel. Default 1. */
  readonly pixelSize?: number;
  /** Default "dark". */
  readonly solid?: "dark" | "light";
  /** The least level that is light. By default, midway between the darkest and the lightest in the image. */
  readonly threshold?: number;
  /** Cells along the side of a pixel. Default 1. */
  readonly subdivide?: number;
  /** False keeps the steps of the pixels in the walls. Default true. */
  readonly smooth?: boolean;
}
