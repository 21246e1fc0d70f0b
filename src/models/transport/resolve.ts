// A problem with scalars or varying coefficients on its mesh. Nothing so far needs the kernels.
import { EntryError } from "../../check.ts";
import { type Coefficient, localFor } from "../../input/coefficients.ts";
import { type Field, moveTo } from "../../input/values.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { FlowInput } from "../incompressible/input/resolve.ts";
import { SHEAR_RATE } from "./entries.ts";
import { RULES, type Rule, refusal } from "./evaluator.ts";
import { type Carried, isConstant, type Medium, namesOf } from "./medium.ts";
import { eachSample } from "./sampling.ts";
import { resolveScalars, type TransportInput } from "./scalars.ts";
import { restingTrials, typicalViscosity } from "./scales.ts";

export function mediumOf(input: TransportInput): Medium {
  const { fluid, permeability, acceleration } = input.values;
  const viscosity = fluid.kinematicViscosity ?? fluid.dynamicViscosity;
  if (!viscosity || (fluid.kinematicViscosity && fluid.dynamicViscosity))
    throw new EntryError(["fluid"], 'give either a "kinematicViscosity" or a "dynamicViscosity".');
  const toKinematic = fluid.dynamicViscosity ? 1 / fluid.density : 1;
  return {
    dimension: input.mesh.dimension,
    scalars: resolveScalars(input),
    argument: SHEAR_RATE,
    viscosity,
    toKinematic,
    permeability,
    acceleration,
  };
}

/** An argument with the scalars at their datums. */
export function restingLocal(medium: Carried, coefficient: Coefficient, shearRate: number) {
  const local = localFor(coefficient, namesOf(medium));
  for (const name of coefficient.uses)
    local[name] =
      name === medium.argument ? shearRate : (medium.scalars.find((own) => own.name === name)?.datum ?? 0);
  return local;
}

/** Refuses a value that is not allowed, of those that do not wait on the solution. */
export function checkGiven(
  mesh: Mesh,
  medium: Carried,
  own: readonly (readonly [Coefficient | undefined, Rule])[],
): void {
  const { permeability, scalars, dimension } = medium;
  const rules = [
    ...own,
    [permeability, RULES.permeable],
    ...scalars.flatMap(
      ({ conductivity, capacity, source }) =>
        [
          [conductivity, RULES.nonNegative],
          [capacity, RULES.positive],
          [source, RULES.finite],
        ] as const,
    ),
  ] as const;
  for (const [coefficient, rule] of rules) {
    if (!coefficient || coefficient.uses.length > 0) continue;
    eachSample(mesh, coefficient, restingTrials(medium, 0), 0, ([value], cell) => {
      if (rule.allows(value)) return;
      const local = restingLocal(medium, coefficient, 0);
      moveTo(local, mesh.cellCentres, cell, dimension);
      throw refusal(coefficient, rule, local, dimension);
    });
  }
}

/** The acceleration of fluid at rest, with the scalars at their datums. The laws give the rest of it. */
export function restingAcceleration(medium: Carried, coefficient: Coefficient): Field {
  const { components, uniform, steady } = coefficient;
  const [local, value] = [restingLocal(medium, coefficient, 0), new Float64Array(components)];
  return {
    components,
    uniform,
    steady,
    add(at, weight, out, offset) {
      coefficient.evaluate(Object.assign(local, at), value);
      for (let k = 0; k < components; k++) {
        if (!Number.isFinite(value[k]))
          throw refusal(coefficient.parts?.[k] ?? coefficient, RULES.finite, local, medium.dimension);
        out[offset + k] += weight * value[k];
      }
    },
  };
}

/** The kinematic viscosity itself if that is constant, and else a typical one at this shear rate. */
export function referenceViscosity(
  { mesh }: Pick<TransportInput, "mesh">,
  medium: Medium,
  shearRate: number,
): number {
  const { viscosity, toKinematic, dimension } = medium;
  const [local, out] = [restingLocal(medium, viscosity, shearRate), new Float64Array(1)];
  viscosity.evaluate(
    Object.assign(local, moveTo({ x: 0, y: 0, z: 0, t: 0 }, mesh.cellCentres, 0, dimension)),
    out,
  );
  const reference = isConstant(viscosity) ? out[0] * toKinematic : typicalViscosity(mesh, medium, shearRate);
  if (RULES.positive.allows(reference)) return reference;
  throw refusal(viscosity, RULES.positive, local, dimension);
}

/** The problem of a plain fluid with this viscosity. */
export function plainInput(input: TransportInput, medium: Medium, kinematicViscosity: number): FlowInput {
  const acceleration = medium.acceleration && restingAcceleration(medium, medium.acceleration);
  return {
    ...input,
    values: { fluid: { kinematicViscosity, density: input.values.fluid.density }, acceleration },
  };
}
