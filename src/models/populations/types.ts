import type { Vector } from "../../sparse/arena.ts";
import type { Pattern } from "../../sparse/block-matrix.ts";
import type { kernels } from "../../sparse/runtime.ts";
import type { FlowForcing } from "../incompressible/setup.ts";

/** What differs between cell-centred and cell-vertex schemes. A *site* holds populations: a cell, or a node. */
export interface Discretisation {
  readonly kernel: kernels.PopulationKernel;
  /** By site of this process's own. */
  readonly volumes: Float64Array;
  /** Those, and the sites of other ranks around them. */
  readonly sites: number;
  /** How much of the damping of full upwinding the fluxes have: all, the part that Xu et al.'s U says, or none. */
  readonly damping: "upwind" | "roe" | "none";
  /** Whether the kernel can assemble its Jacobian. */
  readonly assembles: boolean;
  /** The sites on which each site's residual depends, with or without the gradients. */
  pattern(firstOrder: boolean): Pattern;
  /** In lattice units, with the density less 1 for the pressure. */
  force(forcing: FlowForcing): void;
  /** Moves blocks of moments from the cells to the sites, and back. */
  fromCells(moments: Float64Array): Float64Array;
  toCells(moments: Vector): Float64Array;
}
