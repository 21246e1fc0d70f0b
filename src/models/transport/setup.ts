// Between a problem with scalars or varying coefficients, and the equations of any of its members.
import { CoupledEquations } from "../../fvlbm/coupled/equations.ts";
import type { CoupledSetup, Member } from "../../fvlbm/coupled/members.ts";
import { type Grid, lengthScale, type MeshGrid } from "../../fvlbm/grid/grid.ts";
import type { Part } from "../../fvlbm/grid/part.ts";
import { facesNearTeeth, findSeams, type Stiffness } from "../../fvlbm/grid/seams.ts";
import type { Forcing, Setup } from "../../fvlbm/model.ts";
import { once } from "../../mesh/adjacency.ts";
import { FlowEquations } from "../incompressible/equations.ts";
import type { ResolvedProblem } from "../incompressible/input/resolve.ts";
import { drivesOf, type FlowSetup, setUpFlow } from "../incompressible/setup.ts";
import { Carriage } from "./carriage.ts";
import { blocksOf, type Conditions, conditionsOf, type TransportForcing } from "./forcing.ts";
import { lawsOf } from "./laws.ts";
import { dependencies, groupsOf, isPlain, type Medium } from "./medium.ts";
import { LEAST_SHEAR, pathOf } from "./path.ts";
import { referenceViscosity } from "./resolve.ts";
import { flowIndex, idleShearRate, restingTrials, typicalShearRate } from "./scales.ts";
import { hasContrast, stiffnessesOf } from "./stiffness.ts";

export type TransportSetup = CoupledSetup & Setup<CoupledEquations>;

/** Whether the fluid needs the kernel with coefficients, or has to give its shear rate. */
export const needsDuals = (medium: Medium) => !isPlain(medium) || dependencies(medium).flat().includes(0);

export class Transport {
  readonly flow: FlowSetup;
  readonly groups: number[][];
  readonly members: Member[];
  readonly conditionsAt: (t: number) => Conditions;
  /** A typical one. */
  readonly shearRate: number;
  readonly carriage: Carriage;
  private readonly stiffnesses: readonly (Stiffness | undefined)[];
  private readonly seamsByGrid = once((_: Grid) => new Map<number, Float64Array | undefined>());

  /** The problem's viscosity is provisional. `fixedIn` is by scalar, as in a `Variable`. A run in time has an `end`. */
  constructor(
    problem: ResolvedProblem,
    readonly medium: Medium,
    readonly grid: MeshGrid,
    fixedIn: readonly Uint8Array[],
    readonly end: number | undefined,
  ) {
    const { mesh, tags, steady } = problem;
    const drives = drivesOf(setUpFlow(problem, grid).forcingAt(0), grid);
    const pull = Math.max(drives.pull, conditionsOf(mesh, tags, medium, 1, true)(0).buoyancy);
    const shearRate =
      typicalShearRate(mesh, medium, { ...drives, pull }, lengthScale(grid)) || idleShearRate(end);
    this.shearRate = shearRate;
    this.stiffnesses = stiffnessesOf(medium, shearRate);
    this.conditionsAt = conditionsOf(mesh, tags, medium, shearRate, steady);
    const own: ResolvedProblem = {
      ...problem,
      kinematicViscosity: referenceViscosity(problem, medium, shearRate),
      flowIndex: flowIndex(mesh, medium, shearRate),
      valuesAt: (t) => ({ ...problem.valuesAt(t), buoyancy: this.conditionsAt(t).buoyancy }),
    };
    this.flow = setUpFlow(own, grid);
    this.groups = groupsOf(medium);
    this.carriage = new Carriage(this.flow, medium, this.conditionsAt, shearRate, end);
    this.members = [
      this.fluidMember(),
      ...fixedIn.map((regions, i) =>
        this.carriage.member(i, regions, this.hasContrast(i + 1), (part) => this.seamsOf(i + 1, part)?.seams),
      ),
    ];
  }

  /** A member's seams, and the stiffness that has them. They are found once for each grid. */
  seamsOf(member: number, { grid, ranks }: Pick<Part, "grid" | "ranks">) {
    const [stiffness, known] = [this.stiffnesses[member], this.seamsByGrid(grid)];
    if (stiffness && !known.has(member)) known.set(member, findSeams(grid, stiffness, ranks?.cells.length));
    const seams = known.get(member);
    return stiffness && seams && { stiffness, seams };
  }

  private hasContrast(member: number): boolean {
    return hasContrast(
      this.flow.problem.mesh,
      this.medium,
      member,
      restingTrials(this.medium, this.shearRate),
    );
  }

  private fluidMember(): Member {
    const { medium, shearRate } = this;
    const setup = { ...this.flow, hasContrast: this.hasContrast(0) };
    return {
      setup,
      argumentScale: (LEAST_SHEAR * shearRate) ** 2,
      restingArgument: shearRate ** 2,
      create: (arena, part) => {
        const jumps = this.seamsOf(0, part);
        const teeth = jumps && facesNearTeeth(part.grid, jumps.stiffness, jumps.seams);
        const equations = new FlowEquations(
          arena,
          setup,
          part,
          needsDuals(medium) || undefined,
          jumps?.seams,
          teeth,
        );
        // Drag holds the mean velocity, where no wall does.
        if (medium.permeability) equations.removeDrift = undefined;
        return equations;
      },
    };
  }

  /** Of some members, which are whole groups. Without the fluid, they take its `speed`. */
  setupOf(
    unknown: readonly number[],
    speed = this.carriage.estimates.speed,
    flowForcingAt: (t: number) => Forcing = this.flow.forcingAt,
  ): TransportSetup {
    const { flow, medium, grid, members, carriage, conditionsAt } = this;
    const { estimates } = carriage;
    const [hasFluid, blocks] = [unknown[0] === 0, blocksOf(unknown, grid.dimension + 1)];
    const path = pathOf(flow, medium, estimates, unknown, this.groups[0], speed);
    const speedIn = (sizes: readonly number[]) => (hasFluid ? sizes[0] : speed);
    const forcingAt = (member: number, t: number) =>
      member === 0 ? flowForcingAt(t) : carriage.forcingAt(member - 1, t);
    const setup: TransportSetup = {
      grid,
      members,
      unknown,
      groups: this.groups.filter(([member]) => unknown.includes(member)),
      variables: unknown.flatMap((member) => members[member].setup.variables),
      steady: flow.steady,
      // Steps that change where the limiter acts raise the residual for a while, as those of the primal–dual method do.
      lineSearch: path.isThinning || (!hasFluid && path.reaction === 0) ? "none" : undefined,
      hasContrast: unknown.some((member) => members[member].setup.hasContrast),
      // A coarse grid has its seams elsewhere, and would put the stiff side's pressure in cells of the soft one.
      hasNoCoarseGrids: members[0].setup.hasContrast,
      ease: 1,
      firstEase: () => path.first,
      parameters: () => [
        flow.ease,
        estimates.drag,
        conditionsAt(0).buoyancy,
        ...estimates.typical.flatMap(Object.values),
      ],
      easeOf: (member, ease) => (member === 0 ? flow.ease * path.at(ease).thickening : 1),
      speed: speedIn,
      lawsAt: (t, ease) =>
        lawsOf(medium, {
          ...carriage.domainAt(t),
          ...path.at(ease),
          floor: path.at(ease).floor * this.shearRate,
          reference: flow.ease,
        }),
      forcingAt: (t) =>
        blocks.join(
          unknown.map((member) => forcingAt(member, t)),
          t,
        ),
      forcingOf: (member, forcing) =>
        member === 0
          ? blocks.take(0, forcing)
          : carriage.withBounds(member - 1, blocks.take(member, forcing), forcing.time),
      sizes: (forcing: TransportForcing, time, own) =>
        unknown.map((member) =>
          member === 0
            ? estimates.speedOf(blocks.take(0, forcing), time, own)
            : carriage.sizeOf(
                member - 1,
                blocks.take(member, forcing),
                forcing.time !== undefined,
                time,
                speed,
              ),
        ),
      // With no size there is only diffusion, by which the engine tells an all but linear problem.
      rate: (sizes, across, ease) =>
        (sizes[0] > 0 ? speedIn(sizes) / across + path.reaction : 0) +
        path.at(ease).diffusivity / across ** 2,
      createEquations: (arena, part) => new CoupledEquations(arena, setup, part),
    };
    return setup;
  }
}
