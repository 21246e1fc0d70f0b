// The interface between two fluids in a picture: where the distance from it changes sign along the surface's edges.
import { distance, itemOf, minus, moved } from "../../mesh/points.ts";
import type { Fields } from "../../results/fields.ts";
import { distanceAtNode } from "../../results/interface.ts";
import { polygonsOf } from "./shading.ts";
import type { Surface } from "./surface.ts";

/** Pairs of points in the surface's own coordinates. */
export function interfaceSegments(fields: Fields, surface: Surface): number[][][] {
  const distances = surface.sources.map(([from, to, part]) => {
    const first = distanceAtNode(fields, from);
    return from === to ? first : first + part * (distanceAtNode(fields, to) - first);
  });
  function crossing(edge: number): number[][] {
    const [a, b] = itemOf(surface.edges, 2, edge);
    if (distances[a] > 0 === distances[b] > 0) return [];
    const [from, to] = [itemOf(surface.points, 2, a), itemOf(surface.points, 2, b)];
    return [moved(from, distances[a] / (distances[a] - distances[b]), minus(to, from))];
  }
  const segments: number[][][] = [];
  for (const edges of polygonsOf(fields.mesh, surface).values()) {
    const points = edges.flatMap(crossing);
    // Where two pieces pass through one cell, each end is joined to its nearest.
    while (points.length > 1) {
      const [first] = points.splice(0, 1);
      points.sort((a, b) => distance(a, first) - distance(b, first));
      segments.push([first, ...points.splice(0, 1)]);
    }
  }
  return segments;
}
