// Writes a mesh as OpenFOAM and Fluent do, in each of their encodings.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { listAt } from "../../src/mesh/lists.ts";
import { toArrays } from "../support/meshes.ts";

function packed(values: number[], type: string, littleEndian: boolean): Buffer {
  const size = Number(type.slice(-2)) / 8;
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [i, x] of values.entries())
    view[`set${type}`](size * i, type === "BigInt64" ? BigInt(x) : x, littleEndian);
  return Buffer.from(view.buffer);
}

const joined = (...parts) => Buffer.concat(parts.flat(9).map((part) => Buffer.from(part)));

/**
 * The files of a polyMesh. `patches` gives the entries of the boundaries that are not plain patches. The interior
 * faces whose centres pass `baffle` become the patches "near" and "far". `move` is applied to each point.
 */
export function polyMesh(mesh, { patches = {}, baffle, move = (p) => p, zones = {}, arch } = {}) {
  const all = Array.from(mesh.owners, (owner, face) => ({
    nodes: [...listAt(mesh.faceNodes, face)],
    owner,
    neighbour: mesh.neighbours[face],
    cut: baffle?.([...mesh.faceCentres.subarray(3 * face, 3 * face + 3)]),
  }));
  const inner = all.slice(0, mesh.interiorFaceCount);
  const [kept, cut] = [inner.filter((face) => !face.cut), inner.filter((face) => face.cut)];
  const groups = [
    ...mesh.boundaries.map(({ name, faces }) => [name, Array.from(faces, (face) => all[face])]),
    ["near", cut],
    ["far", cut.map(({ nodes, neighbour }) => ({ nodes: nodes.toReversed(), owner: neighbour }))],
  ];
  const faces = [...kept, ...groups.flatMap(([, members]) => members)];
  let start = kept.length;
  const boundary = groups.map(([name, { length }]) => {
    start += length;
    return `${name} // a patch\n{ type ${patches[name] ?? "patch"}; inGroups 1(wall); nFaces ${length}; startFace ${start - length}; }\n`;
  });

  const binary = arch !== undefined;
  const little = !arch?.includes("MSB");
  const block = (count, values, type) => [`${count}\n(`, packed(values, type, little), ")\n"];
  const labels = (values) =>
    binary
      ? block(values.length, values, arch.includes("label=64") ? "BigInt64" : "Int32")
      : `${values.length}(${values.join(" ")})\n`;
  const file = (kind, ...body) =>
    joined(
      `/* A banner */\nFoamFile { format ${binary ? `binary; arch "${arch}"` : "ascii"}; class ${kind}; }\n// * * //\n`,
      body,
    );
  const points = toArrays(mesh).nodes.map(move);
  let end = 0;
  const ends = faces.map(({ nodes }) => (end += nodes.length));
  const zoneList = Object.entries(zones).map(([name, cells]) => [
    `${name} { type cellZone; cellLabels List<label> `,
    labels(cells),
    "; }\n",
  ]);
  return {
    points: file(
      "vectorField",
      binary
        ? block(points.length, points.flat(), arch.includes("scalar=32") ? "Float32" : "Float64")
        : `${points.length}\n(\n${points.map((point) => `(${point.join(" ")})\n`).join("")})\n`,
    ),
    faces: binary
      ? file("faceCompactList", labels([0, ...ends]), labels(faces.flatMap(({ nodes }) => nodes)))
      : file(
          "faceList",
          `${faces.length}\n(\n`,
          faces.map(({ nodes }) => labels(nodes)),
          ")\n",
        ),
    owner: file("labelList", labels(faces.map(({ owner }) => owner))),
    neighbour: file("labelList", labels(kept.map(({ neighbour }) => neighbour))),
    boundary: file("polyBoundaryMesh", `${groups.length}\n(\n`, boundary, ")\n"),
    cellZones: file("regIOobject", `${zoneList.length}\n(\n`, zoneList, ")\n"),
  };
}

export function saveFiles(folder: string, files, gzip = false): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(files)) {
    writeFileSync(join(folder, gzip ? `${name}.gz` : name), gzip ? gzipSync(bytes) : bytes);
  }
}

/** `precision` is 2000 for single, and 3000 for double. */
export function binaryFluent(mesh, precision = 3000, littleEndian = true): Buffer {
  const hex = (...numbers) => numbers.map((number) => number.toString(16)).join(" ");
  const section = (index, header, values, type = "Int32") => [
    `(${precision + index} (${hex(...header)})\n(`,
    packed(values, type, littleEndian),
    `)\nEnd of Binary Section   ${precision + index})\n`,
  ];
  const { dimension, nodeCount, cellCount } = mesh;
  const zones = [{ name: "interior", faces: mesh.neighbours.map((_, face) => face) }, ...mesh.boundaries];
  let last = 0;
  return joined(
    `(0 "A mesh")\n(2 ${dimension})\n(4 (${littleEndian ? 60 : 23} 0 0 1 2 4 4 4 8 8 4))\n`,
    `(10 (0 1 ${hex(nodeCount)} 0 ${dimension}))\n(12 (0 1 ${hex(cellCount)} 0))\n(13 (0 1 ${hex(mesh.faceCount)} 0))\n`,
    section(10, [1, 1, nodeCount, 1, dimension], [...mesh.nodes], precision === 2000 ? "Float32" : "Float64"),
    section(12, [2, 1, cellCount, 1, 0], Array(cellCount).fill(7)),
    zones.map(({ name, faces }, i) => {
      const rows = Array.from(faces, (face) => {
        const nodes = Array.from(listAt(mesh.faceNodes, face), (node) => node + 1).reverse();
        return [nodes.length, ...nodes, mesh.owners[face] + 1, (mesh.neighbours[face] ?? -1) + 1];
      });
      last += faces.length;
      const header = [i + 3, last - faces.length + 1, last, i === 0 ? 2 : 3, 5];
      return [
        section(13, header, rows.flat()),
        `(45 (${i + 3} ${i === 0 ? "interior" : "wall"} ${name})())\n`,
      ];
    }),
  );
}
