// The pores of an image, as a mesh. The reader loads on first use.
import type { Mesh } from "../../mesh/types.ts";
import type { ImageOptions } from "./options.ts";

/** The sides have the names of a rectangle's or a box's, and the rest of the boundary is `solid`. */
export async function image(options: ImageOptions): Promise<Mesh> {
  return (await import("./read.ts")).readImage(options);
}
