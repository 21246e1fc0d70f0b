// Reasons to doubt a flow of two fluids. docs/warnings.md lists them.
import { show } from "../../../check.ts";
import type { Setup } from "../../../fvlbm/model.ts";
import { boundsOf, inner, itemOf } from "../../../mesh/points.ts";
import type { Fields, Interface } from "../../../results/fields.ts";
import { type Review, reviewOf, type Scales, type Warning } from "../../../results/warnings.ts";
import { roughly } from "../../../results/wording.ts";
import { imposesPressure } from "../../incompressible/face-kind.ts";
import { hydrostaticCure } from "../../incompressible/warnings/hydrostatics.ts";
import type { Watch } from "../../model.ts";
import { Raised } from "../../raised.ts";
import type { Carriage } from "../../transport/carriage.ts";
import { givenRange } from "../../transport/scalars.ts";
import { outOfBounds, startsAtZero } from "../../transport/warnings/scalars.ts";
import { Interface as Shape } from "../bodies.ts";
import { type Boundary, openingsOf } from "../forcing.ts";
import type { TwoFluidSetup } from "../types.ts";
import { smallFeatures } from "./resolution.ts";
import { weakDrive } from "./weak-drive.ts";

/** Beyond this Reynolds number, by the interface's diameter, no mesh resolves the eddies. */
const TURBULENT = 1e5;

/** A boundary's head counts if it is above this part of the stresses that drive the flow. */
const TELLING_HEAD = 0.05;

/** Of a fluid that no opening touches at the start. */
const TELLING_LOSS = 0.05;

/** For a steady solve that has failed. */
export const TIPS = [
  "solve in time, as a drop that rises, slides or is fed has no steady shape",
  "check that the surface tension can bear the weight or the pressure",
  "start nearer to the shape that you expect",
];

export class Reviewer {
  constructor(
    private readonly setup: TwoFluidSetup,
    private readonly carriage: Carriage,
  ) {}

  /** A boundary whose pressure is uniform, though gravity has a part along it. */
  private notHydrostatic(): Warning[] {
    const { setup } = this;
    const [{ mesh, boundaries, tags }, { densities }, forcing] = [
      setup.problem,
      setup.mixture,
      setup.forcingAt(0),
    ];
    const stress = Math.max(
      setup.ownStress(forcing),
      forcing.drives.range,
      Math.max(...densities) * forcing.drives.speed ** 2,
    );
    return (boundaries as readonly Boundary[]).flatMap((boundary) => {
      const { pressure, totalPressure, hydrostatic } = boundary.condition;
      const faces = boundary.faces.filter((face) => imposesPressure(tags[face - mesh.interiorFaceCount]));
      if (hydrostatic || faces.length === 0 || (pressure ?? totalPressure)?.uniform === false) return [];
      const heads = [true, false].map((isFirst) => {
        const points = Array.from(faces, (face) => itemOf(mesh.faceCentres, mesh.dimension, face)).filter(
          (point) => setup.test(point) === isFirst,
        );
        const { min, max } = boundsOf(
          points.map((point) => inner(forcing.gravity, point)),
          1,
        );
        return densities[Number(!isFirst)] * Math.max(0, max[0] - min[0]);
      });
      if (heads[0] + heads[1] <= TELLING_HEAD * stress) return [];
      const message = `The pressure on ${show(boundary.name)} is uniform, where that of the fluids at rest would vary by ${roughly(heads[0] + heads[1])}. Unless they fall freely there, this distorts the flow. ${hydrostaticCure(boundary)}`;
      return [{ code: "notHydrostatic", message }];
    });
  }

  /** Those that need no solution. */
  stated(): Warning[] {
    const { setup, carriage } = this;
    const { surfaces } = carriage.conditionsAt(0);
    const unstarted = carriage.medium.scalars.flatMap(({ name, startsAtZero: isZero, start }, i) =>
      isZero && start ? startsAtZero(name, givenRange(surfaces[i])) : [],
    );
    return [
      ...smallFeatures(setup, setup.start),
      ...weakDrive(setup),
      ...this.notHydrostatic(),
      ...unstarted,
    ];
  }

  private scalesOf(speed = 0): Scales {
    return { speed, length: 2 * this.setup.radius };
  }

  /** By the lesser kinematic viscosity. */
  private reviewWith(scales: Scales, warnings: readonly Warning[]): Review {
    const { densities, viscosities } = this.setup.mixture;
    return reviewOf(scales, Math.min(viscosities[0] / densities[0], viscosities[1] / densities[1]), warnings);
  }

  private check(fields: Fields, isSteady: boolean): Warning[] {
    const { depths, widths, slopes, measures } = fields.interface as Interface;
    const found = smallFeatures(
      this.setup,
      depths.map((depth, cell) => depth * widths[cell]),
      isSteady ? slopes : undefined,
    );
    const { reynoldsNumber } = this.reviewWith(this.scalesOf(measures.maxSpeed), []);
    if (reynoldsNumber > TURBULENT) {
      const message = `The Reynolds number is ${roughly(reynoldsNumber)}, at which the flow is likely to be turbulent. This one is laminar, so its friction, its mixing and its spray are not to be trusted.`;
      found.push({ code: "notLaminar", message });
    }
    for (const [name, { bounds }] of Object.entries(fields.scalars ?? {}))
      found.push(...outOfBounds(fields as never, name, bounds, !isSteady));
    return found;
  }

  /** A flow may carry a body to an opening, on the way to the steady state. */
  private bodyLeft(fields: Fields): Warning[] {
    const { grid, widths, start, mixture } = this.setup;
    const { all } = new Shape(grid, widths, start).findBodies(openingsOf(grid, this.setup.forcingAt(0)));
    return mixture.names.flatMap((name, i) => {
      const own = all.filter(({ sign }) => sign > 0 === (i === 0));
      const [before, now] = [
        own.reduce((sum, { volume }) => sum + volume, 0),
        (fields.interface as Interface).measures.phases[name].volume,
      ];
      if (own.some(({ isClosed }) => !isClosed) || now >= (1 - TELLING_LOSS) * before) return [];
      const message =
        `The volume of ${show(name)} has fallen from ${roughly(before)} to ${roughly(now)}: it has left through an opening, or was too small for the mesh. ` +
        "A drop that a flow carries has no steady state: solve in time, or in the frame in which it stands still.";
      return [{ code: "bodyLeft", message }];
    });
  }

  steady(fields: Fields, converged: boolean, stated: readonly Warning[]): Review {
    const found = converged
      ? [...this.check(fields, true), ...this.bodyLeft(fields)].filter(
          ({ code }) => !stated.some((own) => own.code === code),
        )
      : [];
    return this.reviewWith(this.scalesOf(fields.interface?.measures.maxSpeed), [...stated, ...found]);
  }

  watch({ forcingAt }: Setup, stated: readonly Warning[]): Watch {
    const raised = new Raised(stated);
    return {
      forcingAt,
      get state() {
        return JSON.stringify(raised.all);
      },
      set state(text) {
        raised.all = JSON.parse(text);
      },
      begin() {},
      note() {},
      inspect: (fields, time) => raised.add(this.check(fields, false), time),
      scalesAt: (_, { maxSpeed }) => this.scalesOf(maxSpeed),
      reviewAt: (time, scales) => this.reviewWith(scales, raised.upTo(time)),
    };
  }
}
