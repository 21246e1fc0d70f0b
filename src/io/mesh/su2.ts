// SU2's native text format, for one zone.

import { InputError } from "../../errors.ts";
import { Elements, type MeshFile, type Part } from "./elements.ts";
import { MAX_NODES } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import { VTK_TYPES } from "./vtk-cells.ts";

const COMMENT = "%".charCodeAt(0);

export function readSu2(scanner: Scanner): MeshFile {
  const elements = new Elements();
  const seen = new Set<string>();
  const header = (key: string): boolean => {
    if (!keyword(scanner, key)) return false;
    if (seen.has(key)) scanner.fail(`${key} appears twice. Only files of one zone are read.`);
    seen.add(key);
    return true;
  };
  let dimension = 0;
  let nodes: Float64Array = new Float64Array(0);
  const sections = ["NDIME", "NELEM", "NPOIN", "NMARK"];
  // What follows these sections (periodic transforms, deformation boxes) is not part of the mesh.
  for (let missing = sections; missing.length > 0; missing = sections.filter((key) => !seen.has(key))) {
    skipComments(scanner);
    if (keyword(scanner, "NZONE")) {
      if (scanner.integer() !== 1) scanner.fail("the file has several zones. Save the fluid zone alone.");
    } else if (header("NDIME")) {
      dimension = scanner.integer();
      if (dimension !== 2 && dimension !== 3) scanner.fail(`NDIME must be 2 or 3, not ${dimension}.`);
    } else if (dimension && header("NELEM")) readElements(scanner, elements, { dimension, groups: [] });
    else if (dimension && header("NPOIN")) nodes = readPoints(scanner, dimension);
    else if (dimension && header("NMARK")) readMarkers(scanner, elements, dimension - 1);
    else if (!skipRemark(scanner, dimension > 0)) scanner.expected(`${missing[0]}=`);
  }
  const stray = elements.finish().items.find((node) => node >= nodes.length / 3);
  if (stray !== undefined) {
    throw new InputError(`an element uses point ${stray}, but they run from 0 to ${nodes.length / 3 - 1}.`);
  }
  return { nodes, elements };
}

/** SU2 passes over titles and keys that it does not know. Data out of place shows a wrong count, and is not passed. */
function skipRemark(scanner: Scanner, started: boolean): boolean {
  const start = scanner.at;
  const line = scanner.line();
  const isData = /^(NELEM|NPOIN|NMARK|MARKER_\w+)\s*=/i.test(line) || (started && /^[-+.\d]/.test(line));
  if (isData) scanner.at = start;
  return scanner.at > start;
}

function skipComments(scanner: Scanner): void {
  while (scanner.peek() === COMMENT) scanner.skipLine();
}

function keyword(scanner: Scanner, key: string): boolean {
  skipComments(scanner);
  if (!scanner.accept(key)) return false;
  scanner.expect("=");
  return true;
}

function readPoints(scanner: Scanner, dimension: number): Float64Array {
  const count = scanner.claim(scanner.integer(), "points", 2 * dimension, MAX_NODES);
  const nodes = new Float64Array(3 * count);
  scanner.skipLine();
  for (let node = 0; node < count; node++) {
    skipComments(scanner);
    for (let k = 0; k < dimension; k++) {
      if (scanner.atLineEnd()) scanner.fail(`a point needs ${dimension} coordinates on its line.`);
      nodes[3 * node + k] = scanner.number();
    }
    scanner.skipLine();
  }
  return nodes;
}

function readElements(scanner: Scanner, elements: Elements, part: Part): void {
  const count = scanner.claim(scanner.integer(), "elements");
  scanner.skipLine();
  elements.begin(part);
  for (let element = 0; element < count; element++) {
    skipComments(scanner);
    const number = scanner.integer();
    const type = VTK_TYPES.get(number);
    if (!type?.corners || type.dimension !== part.dimension) {
      scanner.fail(`${number} is not the type of a ${part.dimension}D element.`);
    }
    for (let i = 0; i < type.corners.length; i++) {
      if (scanner.atLineEnd()) scanner.fail(`the element needs ${type.corners.length} points on its line.`);
      const node = scanner.integer();
      if (node < 0 || node >= MAX_NODES) scanner.fail(`there is no point ${node}.`);
      elements.push(node);
    }
    elements.close();
    scanner.skipLine();
  }
}

function readMarkers(scanner: Scanner, elements: Elements, dimension: number): void {
  for (let left = scanner.claim(scanner.integer(), "markers"); left > 0; left--) {
    if (!keyword(scanner, "MARKER_TAG")) scanner.expected("MARKER_TAG=");
    const name = scanner.line();
    if (name === "SEND_RECEIVE") {
      scanner.fail(
        "this is a periodic or partitioned mesh from SU2_MSH or SU2_PRT, with halo cells and SEND_RECEIVE markers. " +
          "Use the mesh that it was made from, and state any periodic boundaries in the problem.",
      );
    }
    if (!keyword(scanner, "MARKER_ELEMS")) scanner.expected("MARKER_ELEMS=");
    readElements(scanner, elements, { dimension, groups: name ? [{ name }] : [] });
  }
}
