// Sets up one of the papers' schemes for a problem, and turns its states into fields.

import { EntryError, show, showNumber } from "../../check.ts";
import type { Problem } from "../../flow/problem.ts";
import { keepState } from "../../flow/start.ts";
import { Equations } from "../../fvlbm/equations.ts";
import { lengthScale } from "../../fvlbm/grid/grid.ts";
import { drivingSpeed } from "../../fvlbm/time/forcing.ts";
import type { FlowFields } from "../../results/fields.ts";
import { type Arena, type Vector, withArena } from "../../sparse/arena.ts";
import { extractFields } from "../incompressible/extract.ts";
import { FaceKind } from "../incompressible/face-kind.ts";
import type { Model } from "../incompressible/setup.ts";
import { onCells } from "./cells.ts";
import type { ImplicitOptions } from "./implicit.ts";
import { chooseLatticeSpeed, higherLatticeSpeed } from "./lattice-speed.ts";
import { type Preset, type PresetOptions, presetOf } from "./options.ts";
import { Populations } from "./populations.ts";
import { onVertices } from "./vertices.ts";

/** The default equations fit gradients and point values to the moments. The boundary's fluxes are the preset's. */
class FieldFitter extends Equations {
  boundaryFluxes: Float64Array = new Float64Array();

  override details() {
    const details = super.details();
    details.fluxes.set(this.boundaryFluxes, this.grid.interiorFaces * this.blockSize);
    return details;
  }
}

/** A 1 for each of the grid's boundary faces that is on a wall. */
function wallsOf({ grid, problem: { mesh, patches, kinds } }: Model, preset: Preset): Uint8Array {
  const walls = new Uint8Array(mesh.faceCount);
  for (const { name, type, faces } of patches) {
    if (kinds[faces[0] - mesh.interiorFaceCount] === FaceKind.reservoir) {
      throw new EntryError(
        ["boundaries", name, "totalPressure"],
        `${show(preset)} has no such inlet. Give a "pressure", or use the default scheme.`,
      );
    }
    for (const face of faces) {
      walls[face] = Number(type === "wall");
      const open = !walls[face] && kinds[face - mesh.interiorFaceCount] === FaceKind.velocity;
      if (!open || grid.openRegions[grid.regions[mesh.owners[face]]]) continue;
      throw new EntryError(
        ["boundaries", name],
        `with ${show(preset)}, fluid that enters needs a boundary with a pressure to leave by, or its density drifts.`,
      );
    }
  }
  return Uint8Array.from(grid.meshFaces.subarray(grid.interiorFaces), (face) => walls[face]);
}

function discretise(arena: Arena, model: Model, preset: Preset) {
  const { grid, problem } = model;
  if (model.forcingAt(0).held) {
    throw new EntryError(
      ["boundaries"],
      `${show(preset)} cannot hold the "flowRate" of a periodic boundary. Give an "acceleration", or use the default scheme.`,
    );
  }
  const walls = wallsOf(model, preset);
  if (preset !== "chew2002") return onCells(arena, grid, walls, preset === "xu2023" ? "roe" : "upwind");
  // On triangles nothing damps its pressure modes, and they spoil the velocity.
  if (grid.dimension !== 2 || problem.mesh.cellNodes.offsets.some((offset, cell) => offset !== 4 * cell)) {
    throw new EntryError(
      ["solver", "preset"],
      '"chew2002" takes only 2D meshes of quadrilaterals, as in its paper.',
    );
  }
  return onVertices(arena, problem.mesh, grid, walls, problem.periodicPairs);
}

/** Pressure is density here, so a closed region's must start with zero mean. */
function centred({ grid }: Model, moments: Float64Array): Float64Array {
  const block = grid.dimension + 1;
  const [sums, sizes] = [0, 1].map(() => new Float64Array(grid.openRegions.length));
  for (const [cell, region] of grid.regions.entries()) {
    if (!grid.openRegions[region]) sums[region] += grid.volumes[cell] * moments[cell * block];
    sizes[region] += grid.volumes[cell];
  }
  const mean = (region: number) => sums[region] / sizes[region];
  return moments.map((value, i) => (i % block === 0 ? value - mean(grid.regions[i / block]) : value));
}

/** The greatest speed in a state, or that its pressures could give. */
function speedOf({ grid: { dimension } }: Model, moments: Float64Array): number {
  let most = 0;
  for (let at = 0; at < moments.length; at += dimension + 1) {
    most = Math.max(
      most,
      Math.sqrt(Math.abs(moments[at])),
      Math.hypot(...moments.subarray(at + 1, at + 1 + dimension)),
    );
  }
  return most;
}

/** Above this u/c, the equilibrium has negative populations. */
const SONIC_RATIO = 1 / Math.sqrt(3);

/** A flow is taken to grow without bound once it passes this multiple of the speed that was expected of it. */
const RUNAWAY = { drivenByWalls: 2, otherwise: 100 };

export class PresetScheme {
  readonly populations: Populations;
  /** The state to start from. */
  readonly x: Vector;
  /** Roughly the flow's. Never 0. */
  speed: number;
  private readonly preset: Preset;
  private readonly options: PresetOptions;
  private readonly runawaySpeed: number;
  private readonly usualFillLevel: number;
  private fitter: FieldFitter | undefined;
  private forcedAt: number | undefined;

  /** `initial` holds moments by cell. The forcing up to the time `end` has a say in the lattice speed. */
  constructor(
    private readonly arena: Arena,
    private readonly model: Model,
    problem: Problem,
    initial: Float64Array | undefined,
    end?: number,
  ) {
    const { grid, problem: resolved } = model;
    const viscosity = resolved.kinematicViscosity;
    this.preset = presetOf(problem) ?? "xu2023";
    this.options = problem.solver ?? {};
    // The paper's ILU(0) suits its short steps. On triangles it cannot follow a step that grows.
    this.usualFillLevel = this.options.timeStep || grid.dimension > 2 ? 0 : 2;
    const start = initial && centred(model, initial);
    const frozen = { ...model, problem: { ...resolved, steady: true } };
    const driving = end === undefined ? drivingSpeed(frozen, Number.MAX_VALUE) : drivingSpeed(model, end);
    this.speed = Math.max(driving, start ? speedOf(model, start) : 0) || viscosity / lengthScale(grid);
    const { latticeSpeed = chooseLatticeSpeed(model, this.speed) } = this.options;
    if (this.speed > SONIC_RATIO * latticeSpeed) {
      const fault = `must be well above the flow's speed, about ${showNumber(this.speed)}. Ten times that is usual.`;
      throw new EntryError(["solver", "latticeSpeed"], fault);
    }
    this.populations = new Populations(
      arena,
      grid,
      discretise(arena, model, this.preset),
      viscosity,
      latticeSpeed,
    );
    const closed = !grid.openRegions.includes(1) && !problem.acceleration && resolved.steady;
    this.runawaySpeed = this.speed * RUNAWAY[closed ? "drivenByWalls" : "otherwise"];
    this.x = this.populations.space.create();
    if (start) this.populations.start(start, this.x);
  }

  get implicitOptions(): ImplicitOptions {
    const usual = this.populations.discretisation.assembles ? "analytic" : "coloured";
    const { jacobian = usual, fillLevel = this.usualFillLevel, overlap = 1, subdomains } = this.options;
    return { jacobian, fillLevel, overlap, subdomains };
  }

  settings(implicit: boolean): Record<string, string | number> {
    const { subdomains = "automatic", ...rest } = this.implicitOptions;
    const { latticeSpeed } = this.populations;
    return { preset: this.preset, latticeSpeed, ...(implicit && { ...rest, subdomains }) };
  }

  force(time: number): void {
    if (this.forcedAt === time || (this.forcedAt !== undefined && this.model.problem.steady)) return;
    this.populations.force(this.model.forcingAt(time));
    this.forcedAt = time;
  }

  /** Whether a state with this ‖x‖² can belong to a flow. Each population then stays near its weight. */
  isBounded(square: number): boolean {
    return square < this.populations.sites && this.speed <= this.runawaySpeed;
  }

  /** For a state that already goes with this lattice speed. */
  useSpeed(latticeSpeed: number): void {
    this.populations.latticeSpeed = latticeSpeed;
    this.forcedAt = undefined;
  }

  /** Raises a lattice speed that the user did not choose, if x needs that, and rewrites x. Says whether it did. */
  keepUp(time: number, x: Vector, steady: boolean): boolean {
    this.force(time);
    const higher = this.options.latticeSpeed ? undefined : higherLatticeSpeed(this.populations, x, steady);
    if (higher === undefined) return false;
    this.speed = Math.max(this.speed, this.populations.largestSpeed(x));
    this.populations.changeSpeed(higher, x);
    this.useSpeed(higher);
    this.force(time);
    return true;
  }

  fields(time: number, x: Vector): FlowFields {
    const { model, populations } = this;
    this.force(time);
    this.fitter ??= new FieldFitter(this.arena, model.grid);
    this.fitter.viscosity = populations.viscosity;
    this.fitter.force(model.forcingAt(time));
    this.fitter.boundaryFluxes = populations.boundaryFluxes(x);
    const fitter = this.fitter;
    return withArena((scratch) => {
      const moments = scratch.f64(populations.cellMoments(x));
      return keepState(extractFields(model, fitter, moments), moments);
    });
  }
}
