// The section of an inlet as a mesh of its own, on which the developed flow w solves −∇²w = constant.
import { EntryError, showPoint } from "../../../../check.ts";
import { imagesOfCorners } from "../../../../input/periodic.ts";
import { join } from "../../../../input/regions.ts";
import { listAt } from "../../../../mesh/lists.ts";
import type { Mesh } from "../../../../mesh/types.ts";
import { solveLinear } from "../../../../toolkit/linear.ts";
import type { Boundary } from "../../entries.ts";
import { type FaceSystem, faceSystem } from "./elements.ts";

/** Where the inlet meets a boundary on which the fluid does not slip: along an edge, or in 2D at a node. */
export interface Contact {
  /** The name of that boundary, and its face. */
  readonly name: string;
  readonly face: number;
  readonly inletFace: number;
  readonly unknowns: readonly number[];
}

/** Lists the unknowns of each face, and finds those that another face has on the inlet's rim. */
class Numbering {
  count = 0;
  readonly byFace: number[][];
  private readonly shared = new Map<number, { unknown: number; face: number }>();

  constructor(
    private readonly mesh: Mesh,
    faces: Int32Array,
    systems: readonly FaceSystem[],
  ) {
    this.byFace = Array.from(faces, (face, i) => {
      const own = this.keys(listAt(mesh.faceNodes, face)).map((key) => {
        const known = this.shared.get(key) ?? { unknown: this.count++, face };
        this.shared.set(key, known);
        return known.unknown;
      });
      while (own.length < systems[i].load.length) own.push(this.count++);
      return own;
    });
  }

  /** Of the corners, and then of the edges. */
  private keys(corners: ArrayLike<number>): number[] {
    const { dimension, nodeCount } = this.mesh;
    const nodes = Array.from(corners);
    const edge = (a: number, b: number) => (Math.min(a, b) + 1) * nodeCount + Math.max(a, b);
    return dimension === 2
      ? nodes
      : [...nodes, ...nodes.map((a, i) => edge(a, nodes[(i + 1) % nodes.length]))];
  }

  /** By edge of a face with these corners, or in 2D by node: what it shares with the inlet. */
  contacts(corners: ArrayLike<number>) {
    const n = corners.length;
    const found = this.keys(corners).map((key) => this.shared.get(key));
    return Array.from(corners, (_, i) => {
      const parts = this.mesh.dimension === 2 ? [found[i]] : [found[n + i], found[i], found[(i + 1) % n]];
      return parts[0] && { inletFace: parts[0].face, unknowns: parts.flatMap((part) => part?.unknown ?? []) };
    });
  }

  touches(face: number): boolean {
    return listAt(this.mesh.faceNodes, face).some((node) => this.shared.has(node));
  }
}

const ascending = (count: number) => new Int32Array(count).map((_, i) => i);

/** Replaces each parent that `join` has set by its root. */
function flatten(parents: Int32Array): Int32Array {
  for (let i = 0; i < parents.length; i++) parents[i] = parents[parents[i]];
  return parents;
}

/** By unknown: the lowest that is the same one, beyond periodic sides. */
function wrapAround(mesh: Mesh, numbering: Numbering, pairs: Int32Array): Int32Array {
  const parents = ascending(numbering.count);
  for (let i = 0; i < pairs.length; i += 2) {
    if (!numbering.touches(pairs[i])) continue;
    const images = numbering.contacts(imagesOfCorners(mesh, pairs[i], pairs[i + 1]));
    numbering.contacts(listAt(mesh.faceNodes, pairs[i])).forEach((own, edge) => {
      const image = images[edge];
      if (own && image)
        for (const [k, unknown] of own.unknowns.entries()) join(parents, unknown, image.unknowns[k]);
    });
  }
  return flatten(parents);
}

/** A thin splitter is taken to part one inlet from the next. */
const holdsFluid = ({ type }: Boundary) => type === "wall" || type === "inlet";

export class Section {
  readonly contacts: Contact[] = [];
  /** By face of the inlet: its unknowns, in the order of its `FaceSystem`. */
  readonly unknowns: readonly number[][];
  private readonly count: number;
  private readonly systems: readonly FaceSystem[];

  constructor(mesh: Mesh, inlet: Boundary, boundaries: readonly Boundary[], periodicPairs: Int32Array) {
    this.systems = Array.from(inlet.faces, (face) => faceSystem(mesh, face));
    const numbering = new Numbering(mesh, inlet.faces, this.systems);
    const same = wrapAround(mesh, numbering, periodicPairs);
    this.count = numbering.count;
    this.unknowns = numbering.byFace.map((own) => own.map((unknown) => same[unknown]));
    for (const { name, faces } of boundaries.filter((other) => other !== inlet && holdsFluid(other))) {
      for (const face of faces.filter((face) => numbering.touches(face))) {
        for (const found of numbering.contacts(listAt(mesh.faceNodes, face))) {
          if (found)
            this.contacts.push({ ...found, name, face, unknowns: found.unknowns.map((k) => same[k]) });
        }
      }
    }
    if (this.contacts.length > 0) this.checkPieces(mesh, inlet);
  }

  /** The pieces share one pressure gradient, so one without friction would take all the flow. */
  private checkPieces(mesh: Mesh, { faces, condition }: Boundary): void {
    const pieces = ascending(this.count);
    for (const own of this.unknowns) for (const unknown of own) join(pieces, own[0], unknown);
    flatten(pieces);
    const held = new Set(this.contacts.map(({ unknowns }) => pieces[unknowns[0]]));
    const free = this.unknowns.findIndex((own) => !held.has(pieces[own[0]]));
    if (free < 0) return;
    throw new EntryError(
      [...condition.path, "flowRate"],
      `the piece of this inlet at ${showPoint(mesh.faceCentres, faces[free], mesh.dimension)} touches no wall, while ` +
        'another does, so there is no developed profile. Give each piece its own rate, or set profile: "uniform".',
    );
  }

  /** By unknown: 1 along the boundary of this name, 0 on the rest of the rim, and between them where they meet. */
  private rimValues(name: string | undefined) {
    const [values, counts] = [new Float64Array(this.count), new Int32Array(this.count)];
    for (const contact of this.contacts) {
      for (const k of contact.unknowns)
        values[k] += (Number(contact.name === name) - values[k]) / ++counts[k];
    }
    return { values, counts };
  }

  /** Solves −∇²w = source, which is by face. On the rim w is 0, but 1 along the boundary named `sliding`. */
  async solve(source: (index: number) => number, sliding?: string): Promise<Float64Array> {
    const { values: w, counts: onRim } = this.rimValues(sliding);
    const rowOf = new Int32Array(this.count).fill(-1);
    const rows: { load: number; entries: Map<number, number> }[] = [];
    for (const k of this.unknowns.flat()) {
      if (!onRim[k] && rowOf[k] < 0) rowOf[k] = rows.push({ load: 0, entries: new Map() }) - 1;
    }
    this.systems.forEach(({ load, stiffness }, index) => {
      const own = this.unknowns[index];
      for (const [i, unknown] of own.entries()) {
        if (onRim[unknown]) continue;
        const row = rows[rowOf[unknown]];
        row.load += source(index) * load[i];
        for (const [j, other] of own.entries()) {
          const entry = stiffness[i * own.length + j];
          if (onRim[other]) row.load -= entry * w[other];
          else row.entries.set(rowOf[other], (row.entries.get(rowOf[other]) ?? 0) + entry);
        }
      }
    });
    if (rows.length === 0) return w;
    const rowPointers = new Int32Array(rows.length + 1);
    for (const [i, { entries }] of rows.entries()) rowPointers[i + 1] = rowPointers[i] + entries.size;
    const columns = rows.flatMap(({ entries }) => [...entries.keys()]);
    const values = rows.flatMap(({ entries }) => [...entries.values()]);
    const loads = rows.map(({ load }) => load);
    const { x } = await solveLinear({ rowPointers, columns, values }, loads, {
      preconditioner: "lu",
      threads: 1,
    });
    return w.map((value, k) => (rowOf[k] < 0 ? value : x[rowOf[k]]));
  }

  /** ∫ w over each face. */
  rates(w: Float64Array): Float64Array {
    return Float64Array.from(this.systems, ({ load }, index) =>
      this.unknowns[index].reduce((sum, unknown, i) => sum + load[i] * w[unknown], 0),
    );
  }
}
