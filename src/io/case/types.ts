import type { Series } from "../../flow/transient/options.ts";
import type { CheckpointOptions } from "../../input/statement.ts";
import type { Problem } from "../../models/incompressible/problem.ts";
import type { FigureOptions } from "../output/figure.ts";
import type { SECTIONS } from "./schema.ts";
import type { Output } from "./sections/output.ts";
import type { ValueOf } from "./shape.ts";

type Sections = { [Key in Exclude<keyof typeof SECTIONS, keyof Problem>]?: ValueOf<(typeof SECTIONS)[Key]> };

/** A problem that `solveSteady` takes as it is. Quantities that had units are in SI, and paths are absolute. */
export interface Case extends Problem, Sections {
  parameters: Record<string, number>;
  probes: number[][];
  output: Output[];
  /** The .pvd and the animations among the outputs, for `solveTransient`. */
  series?: Series<FigureOptions>;
  checkpoint?: CheckpointOptions;
}
