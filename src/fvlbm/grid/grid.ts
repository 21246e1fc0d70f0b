// Control volumes and their faces, as the flow kernels take them. Periodic faces are interior ones here.
import type { Dimension, Mesh } from "../../mesh/types.ts";
import { FaceKind } from "../../models/incompressible/face-kind.ts";
import type { HeldRates } from "../../models/incompressible/held-rates.ts";
import type { Equations } from "../equations.ts";

/** A *point* holds a value: cell c is point c, and boundary face b is point `cells + b`. */
export interface Grid {
  readonly dimension: Dimension;
  readonly cells: number;
  /** These come first. Boundary face b is face `interiorFaces + b`. */
  readonly interiorFaces: number;
  /** How many of the interior faces, at their end, join periodic boundaries. */
  readonly periodicFaces: number;
  readonly faces: number;
  readonly volumes: Float64Array;
  readonly centres: Float64Array;
  /** By face: its owner, and the point on the other side. */
  readonly sides: Int32Array;
  /** Out of the owner. */
  readonly areas: Float64Array;
  /** By face: the way to its centre from that of each side. */
  readonly offsets: Float64Array;
  /** By face: the mean of x xᵀ about its centre. */
  readonly spreads: Float64Array;
  /** The `FaceKind` of each boundary face. */
  readonly kinds: Uint8Array;
  /** The connected region of each cell. */
  readonly regions: Int32Array;
  /** By region: 1 where a face imposes the pressure. */
  readonly openRegions: Uint8Array;
  /** Whether the wide fits of 3D cells stay in double precision: see wasm/src/flow/cell_fits.rs. */
  readonly doubleFits: boolean;
}

export interface MeshGrid extends Grid {
  /** The mesh's face for each of the grid's. Of a periodic pair, the first. */
  readonly meshFaces: Int32Array;
}

/** What drives a flow. Pressures are divided by the density. */
export interface Forcing {
  /** By boundary face: the pressure, then the velocity. */
  readonly imposed: Float64Array;
  /** By cell. */
  readonly acceleration: Float64Array | undefined;
  /** A uniform g that `acceleration` leaves out, as pressures leave out g·x. */
  readonly gravity?: readonly number[];
  /** The mean speeds through periodic boundaries that are given, and what holds them on any grid. */
  readonly held?: { readonly speeds: Float64Array; on(equations: Equations): HeldRates };
}

export interface Conditions extends Pick<Grid, "regions" | "openRegions" | "doubleFits"> {
  /** By boundary face of the mesh. */
  readonly kinds: Uint8Array;
  /** Face, partner face, face, ... */
  readonly periodicPairs: Int32Array;
}

/** The spreads of straight edges, from their area vectors. */
function edgeSpreads(areas: Float64Array): Float64Array {
  const spreads = new Float64Array(2 * areas.length);
  for (let i = 0; i < areas.length; i += 2) {
    spreads[2 * i] = (areas[i + 1] * areas[i + 1]) / 12;
    spreads[2 * i + 1] = spreads[2 * i + 2] = (-areas[i] * areas[i + 1]) / 12;
    spreads[2 * i + 3] = (areas[i] * areas[i]) / 12;
  }
  return spreads;
}

/** Twelve times the mean of xᵢ xⱼ over the triangle with corners 0, a and b. */
const fanMoment = (ai: number, aj: number, bi: number, bj: number) =>
  ai * aj + bi * bj + (ai + bi) * (aj + bj);

/** The polygon is a fan of triangles about its centre. */
function polygonSpread(
  { nodes, faceCentres, faceNodes }: Mesh,
  face: number,
  spreads: Float64Array,
  at: number,
): void {
  const { offsets, items } = faceNodes;
  const x = faceCentres[3 * face];
  const y = faceCentres[3 * face + 1];
  const z = faceCentres[3 * face + 2];
  const end = offsets[face + 1];
  let total = 0;
  let xx = 0;
  let xy = 0;
  let xz = 0;
  let yy = 0;
  let yz = 0;
  let zz = 0;
  for (let n = offsets[face], a = 3 * items[end - 1]; n < end; a = 3 * items[n++]) {
    const ax = nodes[a] - x;
    const ay = nodes[a + 1] - y;
    const az = nodes[a + 2] - z;
    const bx = nodes[3 * items[n]] - x;
    const by = nodes[3 * items[n] + 1] - y;
    const bz = nodes[3 * items[n] + 2] - z;
    const sx = ay * bz - az * by;
    const sy = az * bx - ax * bz;
    const sz = ax * by - ay * bx;
    const area = Math.sqrt(sx * sx + sy * sy + sz * sz);
    total += area;
    xx += area * fanMoment(ax, ax, bx, bx);
    xy += area * fanMoment(ax, ay, bx, by);
    xz += area * fanMoment(ax, az, bx, bz);
    yy += area * fanMoment(ay, ay, by, by);
    yz += area * fanMoment(ay, az, by, bz);
    zz += area * fanMoment(az, az, bz, bz);
  }
  const scale = 1 / (12 * total);
  spreads[at] = scale * xx;
  spreads[at + 1] = spreads[at + 3] = scale * xy;
  spreads[at + 2] = spreads[at + 6] = scale * xz;
  spreads[at + 4] = scale * yy;
  spreads[at + 5] = spreads[at + 7] = scale * yz;
  spreads[at + 8] = scale * zz;
}

function polygonSpreads(mesh: Mesh, meshFaces: Int32Array): Float64Array {
  const spreads = new Float64Array(9 * meshFaces.length);
  for (let f = 0; f < meshFaces.length; f++) polygonSpread(mesh, meshFaces[f], spreads, 9 * f);
  return spreads;
}

/** Of these faces of the mesh, which have these area vectors. */
export function faceSpreads(mesh: Mesh, meshFaces: Int32Array, areas: Float64Array): Float64Array {
  return mesh.dimension === 2 ? edgeSpreads(areas) : polygonSpreads(mesh, meshFaces);
}

export function gridOf(
  mesh: Mesh,
  { kinds, periodicPairs, regions, openRegions, doubleFits }: Conditions,
): MeshGrid {
  const { dimension, cellCount: cells, interiorFaceCount, owners, neighbours } = mesh;
  const { cellCentres, faceCentres, faceAreas } = mesh;
  const interiorFaces = interiorFaceCount + periodicPairs.length / 2;
  const faces = mesh.faceCount - periodicPairs.length / 2;
  const meshFaces = new Int32Array(faces);
  const sides = new Int32Array(2 * faces);
  const areas = new Float64Array(dimension * faces);
  const offsets = new Float64Array(2 * dimension * faces);
  let next = 0;
  /** `farFace` is the face as the cell `other` has it. */
  function add(face: number, other: number, farFace: number) {
    const f = next++;
    meshFaces[f] = face;
    sides[2 * f] = owners[face];
    sides[2 * f + 1] = other;
    for (let k = 0; k < dimension; k++) {
      const at = 2 * f * dimension + k;
      areas[f * dimension + k] = faceAreas[face * dimension + k];
      offsets[at] = faceCentres[face * dimension + k] - cellCentres[owners[face] * dimension + k];
      if (other >= cells) continue;
      offsets[at + dimension] = faceCentres[farFace * dimension + k] - cellCentres[other * dimension + k];
    }
  }
  for (let face = 0; face < interiorFaceCount; face++) add(face, neighbours[face], face);
  for (let i = 0; i < periodicPairs.length; i += 2) {
    add(periodicPairs[i], owners[periodicPairs[i + 1]], periodicPairs[i + 1]);
  }
  for (let b = 0; b < kinds.length; b++) {
    if (kinds[b] !== FaceKind.periodic) add(interiorFaceCount + b, cells + next - interiorFaces, 0);
  }
  return {
    dimension,
    cells,
    interiorFaces,
    periodicFaces: periodicPairs.length / 2,
    faces,
    volumes: mesh.cellVolumes,
    centres: cellCentres,
    sides,
    areas,
    offsets,
    spreads: faceSpreads(mesh, meshFaces, areas),
    kinds: kinds.filter((kind) => kind !== FaceKind.periodic),
    regions,
    openRegions,
    doubleFits,
    meshFaces,
  };
}

export function faceSize({ areas, dimension }: Pick<Grid, "areas" | "dimension">, face: number): number {
  let square = 0;
  for (let k = face * dimension; k < (face + 1) * dimension; k++) square += areas[k] * areas[k];
  return Math.sqrt(square);
}

/** The hydraulic diameter: the side of a square or cube, and twice the gap of a long channel. */
export function lengthScale(grid: Grid): number {
  let [volume, area] = [0, 0];
  for (let cell = 0; cell < grid.cells; cell++) volume += grid.volumes[cell];
  for (let face = grid.interiorFaces; face < grid.faces; face++) area += faceSize(grid, face);
  const side = volume ** (1 / grid.dimension);
  return area > 0 ? Math.min(side, (2 * grid.dimension * volume) / area) : side;
}
