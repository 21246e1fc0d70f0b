// Reasons to doubt the flow of a gas. docs/warnings.md lists them.
import { lengthScale } from "../../../fvlbm/grid/grid.ts";
import { listAt } from "../../../mesh/lists.ts";
import { boundsOf, itemOf } from "../../../mesh/points.ts";
import type { Mesh } from "../../../mesh/types.ts";
import { greatestSpeed } from "../../../results/derived.ts";
import type { Fields } from "../../../results/fields.ts";
import { type Review, reviewOf, type Scales, type Warning } from "../../../results/warnings.ts";
import { describeCell, roughly } from "../../../results/wording.ts";
import { hasNoSlip, Kind, machOf } from "../conditions.ts";
import type { GasSetup } from "../setup.ts";
import { LEAST_PRESSURE } from "../values.ts";
import { viscosityAt } from "../viscosity.ts";
import { inletMiss, outletDoubts, type Stated, unresolvedLayer } from "./boundaries.ts";
import { bowShock } from "./bow-shock.ts";
import { ripples } from "./overshoots.ts";

/** A plate's boundary layer turns turbulent at about this Reynolds number. */
const TURBULENT = 5e5;

/** A preset's own warnings. */
export type Doubts = (setup: GasSetup, fields: Fields, isSteady: boolean, length: number) => Warning[];

/** The extent of the walls in a far field or a supersonic stream, and else the domain's hydraulic diameter. */
function lengthOf({ setup, boundaries }: Stated, { dimension: n, faceNodes, nodes }: Mesh): number {
  const walls = boundaries.filter(({ type }) => type === "wall").flatMap(({ faces }) => [...faces]);
  const isExternal =
    boundaries.some(({ type }) => type === "farfield") || machOf(setup.matter, setup.stream) > 1;
  if (walls.length === 0 || !isExternal) return lengthScale(setup.grid);
  const corners = walls.flatMap((face) => [...listAt(faceNodes, face)]);
  const { min, max } = boundsOf(Float64Array.from(corners.flatMap((node) => itemOf(nodes, n, node))), n);
  return Math.max(...max.map((high, k) => high - min[k]));
}

function cavitation(fields: Fields): Warning[] {
  const cell = fields.cells.pressure.indexOf(LEAST_PRESSURE);
  if (cell < 0) return [];
  const message =
    `A stiffened gas is in tension, as ${describeCell(fields, cell)}, where a real liquid would cavitate. The model lets it bear ` +
    "that tension, and the results show a pressure of almost 0 there. Raise the pressure, or do not trust the flow from that place on.";
  return [{ code: "cavitation", message }];
}

export class Reviewer {
  private length: number | undefined;
  /** Of the free stream. */
  private readonly kinematicViscosity: number | undefined;

  constructor(
    private readonly stated: Stated,
    private readonly doubts?: Doubts,
  ) {
    const { viscosity, units, grid } = stated.setup;
    this.kinematicViscosity = viscosity && viscosityAt(viscosity, units.temperature, grid) / units.density;
  }

  /** The speed is the greatest that is given, or else the flow's. */
  scalesOf(fields: Fields): Scales {
    const { extremes, units } = this.stated.setup;
    this.length ??= lengthOf(this.stated, fields.mesh);
    return { speed: extremes.sizes[1] * units.speed || greatestSpeed(fields), length: this.length };
  }

  /** An inviscid gas has no Reynolds number. */
  reviewWith(scales: Scales, warnings: readonly Warning[]): Partial<Review> {
    return this.kinematicViscosity ? reviewOf(scales, this.kinematicViscosity, warnings) : { warnings };
  }

  private notLaminar(scales: Scales): Warning[] {
    const { reynoldsNumber = 0 } = this.reviewWith(scales, []);
    if (reynoldsNumber <= TURBULENT) return [];
    const message =
      `The Reynolds number is ${roughly(reynoldsNumber)}, at which a boundary layer is likely to be turbulent. ` +
      "This flow is laminar, so its friction and heat flow may be far too small. Check the mesh's scale and the viscosity.";
    return [{ code: "notLaminar", message }];
  }

  /** Inlets and outlets are judged only in a steady flow, as waves may pass them either way. */
  check(fields: Fields, isSteady: boolean): Warning[] {
    const { stated, doubts } = this;
    const { setup, boundaries, kinds } = stated;
    const scales = this.scalesOf(fields);
    const own = boundaries.flatMap((boundary, i) => {
      if (hasNoSlip(kinds[i]))
        return greatestSpeed(fields) < 1e-6 * setup.units.speed
          ? []
          : unresolvedLayer(fields, boundary, scales.speed);
      if (!isSteady || boundary.type === "farfield" || kinds[i] === Kind.slip || kinds[i] === Kind.inflow)
        return [];
      return kinds[i] === Kind.stream
        ? inletMiss(stated, fields, boundary)
        : outletDoubts(stated, fields, boundary, kinds[i]);
    });
    if (isSteady && !setup.viscosity) own.push(...bowShock(fields, setup));
    return [
      ...own,
      ...cavitation(fields),
      ...(setup.preset === "joshi2010" ? ripples(fields) : []),
      ...this.notLaminar(scales),
      ...(doubts?.(setup, fields, isSteady, scales.length) ?? []),
    ];
  }

  steady(fields: Fields, converged: boolean, earlier: readonly Warning[]): Partial<Review> {
    const scales = this.scalesOf(fields);
    return this.reviewWith(scales, [
      ...earlier,
      ...(converged ? this.check(fields, true) : this.notLaminar(scales)),
    ]);
  }
}
