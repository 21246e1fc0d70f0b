import { EntryError, isRecord, type Path, show, showNames } from "../../../check.ts";
import { box, rectangle } from "../../../mesh/grid.ts";
import { polygon as meshPolygon } from "../../../mesh/polygon/index.ts";
import type { Mesh } from "../../../mesh/types.ts";
import { image as meshImage } from "../../image/index.ts";
import { readMesh } from "../../mesh/read.ts";
import { positive, quantity, wholeNumber } from "../numbers.ts";
import {
  described,
  either,
  filePath,
  flag,
  keyword,
  list,
  object,
  oneOrMore,
  refined,
  type Shape,
  text,
  type ValueOf,
} from "../shape.ts";
import { polygon } from "./polygon.ts";

function grid<const Element extends string>(dimension: number, elements: readonly Element[]) {
  const perAxis = <Item>(item: Shape<Item>) => list(item, dimension, dimension);
  const clustering = quantity("pure number");
  return object(
    {
      size: perAxis(positive("length")),
      cells: perAxis(wholeNumber()),
      origin: described("The lowest corner. Default: zero.", perAxis(quantity("length"))),
      clustering: described(
        "Draws nodes to both ends of each axis; 0 is uniform.",
        either(Array.isArray, perAxis(clustering), clustering),
      ),
      elements: keyword(elements),
    },
    ["size", "cells"],
  );
}

const image = described(
  "The pores of a picture or a scan. Its sides have the names of a box's, and the rest is solid.",
  object(
    {
      file: described("A PNG, or raw voxels of one byte each.", filePath),
      shape: described(
        "Of raw voxels: their number along x, y and z. x runs fastest.",
        list(wholeNumber(), 2, 3),
      ),
      pixelSize: described("Default 1.", positive("length")),
      solid: described("Default: dark.", keyword(["dark", "light"])),
      threshold: described(
        "The least level that is light. Default: the middle of those in the image.",
        positive(),
      ),
      subdivide: described("Cells along the side of a pixel. Default 1.", wholeNumber()),
      smooth: described("False keeps the steps of the pixels in the walls. Default true.", flag),
    },
    ["file"],
  ),
);

const SOURCES = {
  file: described("A mesh file, relative to the case file.", filePath),
  rectangle: described("Its sides are left, right, bottom and top.", grid(2, ["quads", "triangles"])),
  box: described(
    "Its sides are left, right, bottom, top, back and front.",
    grid(3, ["hexahedra", "tetrahedra"]),
  ),
  polygon,
  image,
};

const entries = object({
  ...SOURCES,
  scale: described(
    'Multiplies the file\'s coordinates: 0.001 or "1 mm" for a mesh in millimetres.',
    positive("length"),
  ),
  size: described(
    "For a .geo, STEP or STL file, which Gmsh meshes: the largest cell's edge.",
    positive("length"),
  ),
  region: described("The regions of the file to keep.", oneOrMore(text)),
});

/** How to make a mesh. Cases whose sources are equal can share one. */
export type MeshSource = ValueOf<typeof entries>;

function checkSource(source: MeshSource, path: Path): MeshSource {
  const kinds = Object.keys(SOURCES);
  if (kinds.filter((kind) => kind in source).length !== 1) {
    throw new EntryError(path, `needs exactly one of ${showNames(kinds)}.`);
  }
  const stray = ["scale", "size", "region"].find((key) => key in source && !source.file);
  if (stray) throw new EntryError([...path, stray], `${show(stray)} applies only to a "file".`);
  return source;
}

export const mesh: Shape<MeshSource> = described(
  "A mesh file's path, or a mesh to generate.",
  either(
    isRecord,
    refined(entries, checkSource),
    refined(filePath, (file) => ({ file })),
  ),
);

export async function makeMesh(source: MeshSource): Promise<Mesh> {
  if (source.rectangle) return rectangle(source.rectangle);
  if (source.box) return box(source.box);
  if (source.image) return meshImage(source.image);
  if (source.polygon) return meshPolygon(source.polygon);
  const { file = "", scale, size, region } = source;
  return readMesh(file, { scale, size, region });
}
