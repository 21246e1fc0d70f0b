// The built package as an entrant.
import { join } from "node:path";
import { LAUNCHERS } from "../../test/mpi/launch.ts";
import { inBench, lacking, timed } from "./process.ts";
import { ladder } from "./scan.ts";
import type { Solver } from "./types.ts";

export const OURS = "fvlbm";

/** Flows whose mesh Gmsh makes from bench/geometry. */
const FROM_GMSH = ["bend", "pipe", "sphere"] as const;

/** Analyses, which are timed without the work that comes before them. */
const ANALYSES = ["wake", "onset"] as const;

export interface Job {
  flow:
    | "quads"
    | "triangles"
    | "cube"
    | "heated"
    | "channel"
    | "stream"
    | "aerofoil"
    | "bubble"
    | (typeof FROM_GMSH | typeof ANALYSES)[number];
  reynolds?: number;
  /** Of the heated cavity, and its mesh. */
  rayleigh?: number;
  clustering?: number;
  /** Of a flow whose mesh is not made here. */
  meshFile?: string;
  threads?: number;
  /** Under Open MPI. */
  ranks?: number;
  time?: { end: number; step?: number };
  /** With more than one, the time is that of the last alone: from making its mesh to sampling its flow. */
  solves?: number;
  /** The URL of another build's module. */
  module?: string;
}

const OPEN_MPI = LAUNCHERS["Open MPI"];

function gmsh(geometry: string, size: number, folder: string): string {
  const path = join(folder, `${geometry}.msh`);
  timed([
    "gmsh",
    inBench(`geometry/${geometry}.geo`),
    "-3",
    "-bin",
    "-setnumber",
    "n",
    String(size),
    "-o",
    path,
  ]);
  return path;
}

export function ours(job: Job): Solver {
  const { flow, ranks, solves } = job;
  const needsGmsh = FROM_GMSH.some((name) => name === flow);
  const timesItself = solves !== undefined || ANALYSES.some((name) => name === flow);
  const launcher = ranks ? [...OPEN_MPI.words, "-n", String(ranks)] : [];
  const env = ranks ? OPEN_MPI.env : undefined;
  return {
    name: OURS,
    tolerances: ladder(0.1, 1e-6, 3),
    builtAs: (module) => ours({ ...job, module }),
    obstacle: () =>
      (needsGmsh ? lacking("gmsh", "gmsh") : undefined) ??
      (ranks ? lacking(launcher[0], "openmpi-bin") : undefined),
    prepare(size, folder) {
      const meshFile = needsGmsh ? gmsh(flow, size, folder) : job.meshFile;
      return ({ tolerance } = {}) => {
        const task = JSON.stringify({ ...job, size, meshFile, tolerance, mpi: ranks ? true : undefined });
        const { output, ...whole } = timed(
          [...launcher, process.execPath, inBench("suite/solve.mjs"), task],
          { env },
        );
        const { seconds, ...result } = JSON.parse(output);
        return timesItself ? { ...result, seconds, memory: whole.memory } : { ...result, ...whole };
      };
    },
  };
}
