// Tables 4, 5, 6 and 8 of Xu, Chen and Cai (2023): the first ten time steps of the lid-driven cavity.
import type { Problem, SolverOptions } from "../../src/index.ts";
import { rectangle } from "../../src/mesh/grid.ts";
import { polygon } from "../../src/mesh/polygon/index.ts";
import type { Mesh } from "../../src/mesh/types.ts";
import { marchUntil, SPEED, table } from "./support.ts";

const STEPS = 10;
const PAPER_TIME_STEP = 0.0032;

/** One run of the paper, and its Newton steps and GMRES iterations. */
interface Published {
  label: string;
  cells: number;
  cores: number;
  reynolds?: number;
  solver: SolverOptions;
  counts: readonly [newton: number, gmres: number];
}

export const quadrilaterals = () => rectangle({ size: [1, 1], cells: [48, 48] });
export const triangles = () => polygon({ outline: { rectangle: { size: [1, 1] } }, size: 1 / 36 });

/** The paper's cavity on a coarser mesh, with its time step over the cell size and its cells to a subdomain. */
export function scaledCavity(
  mesh: Mesh,
  paper: Omit<Published, "label" | "counts">,
  sameCellReynolds = false,
) {
  const coarsening = Math.sqrt(paper.cells / mesh.cellCount);
  const subdomains = Math.max(1, Math.round((paper.cores * mesh.cellCount) / paper.cells));
  const timeStep = PAPER_TIME_STEP * coarsening;
  return {
    mesh,
    fluid: { kinematicViscosity: (SPEED / (paper.reynolds ?? 1000)) * (sameCellReynolds ? coarsening : 1) },
    boundaries: {
      lid: { type: "wall", where: ({ y }) => y > 1 - 1e-9, velocity: [SPEED, 0] },
      "*": { type: "wall" },
    },
    solver: { preset: "xu2023", latticeSpeed: 1, timeStep, subdomains, ...paper.solver },
  } satisfies Problem;
}

async function study(title: string, mesh: Mesh, runs: readonly Published[]): Promise<string> {
  const rows: (string | number)[][] = [];
  for (const paper of runs) {
    const row = [paper.label, `${paper.cores}, ${scaledCavity(mesh, paper).solver.subdomains}`];
    row.push(`${paper.counts[0].toFixed(1)} / ${paper.counts[1].toFixed(1)}`);
    let seconds = 0;
    for (const sameCellReynolds of [false, true]) {
      const run = await marchUntil(
        scaledCavity(mesh, paper, sameCellReynolds),
        ({ steps }) => steps === STEPS,
      );
      const gmres = run.linearIterations / run.newtonIterations;
      row.push(`${(run.newtonIterations / STEPS).toFixed(1)} / ${gmres.toFixed(1)}`);
      seconds = run.seconds;
    }
    rows.push([...row, seconds.toFixed(1)]);
  }
  return table([title, "Subdomains: paper, ours", "Paper", "Same Re", "Same cell Re", "CPU seconds"], rows);
}

const TABLE_4 = {
  cores: [240, 960, 3840],
  gmres: [
    [9.03, 9.03, 8.73],
    [6.03, 6.03, 6.03],
    [5.83, 5.83, 5.9],
  ],
};

export function fillLevels(): Promise<string> {
  const runs = TABLE_4.gmres.flatMap((counts, fillLevel) =>
    TABLE_4.cores.map((cores, i): Published => {
      return {
        label: `ILU(${fillLevel})`,
        cells: 570_902,
        cores,
        solver: { fillLevel, overlap: 1 },
        counts: [3, counts[i]],
      };
    }),
  );
  return study("Solver", quadrilaterals(), runs);
}

export function overlaps(): Promise<string> {
  const runs = [14.67, 11.9, 11.83, 11.07, 11.17].map((gmres, overlap): Published => {
    return {
      label: String(overlap),
      cells: 930_337,
      cores: 1920,
      solver: { fillLevel: 1, overlap },
      counts: [3, gmres],
    };
  });
  return study("Overlap", quadrilaterals(), runs);
}

const PLAIN = { fillLevel: 0, overlap: 0 };

const TABLE_6 = [
  [400, 2.6, 15.73],
  [1000, 2.6, 15.07],
  [3200, 2.6, 20.38],
  [5000, 2.5, 25],
  [7500, 2.4, 29.54],
  [10000, 2.4, 34.29],
];

export async function reynoldsNumbers(): Promise<string> {
  const runs = TABLE_6.map(([reynolds, newton, gmres]): Published => {
    return {
      label: String(reynolds),
      cells: 208_302,
      cores: 240,
      reynolds,
      solver: PLAIN,
      counts: [newton, gmres],
    };
  });
  return study("Re", await triangles(), runs);
}

const TABLE_8 = [
  ["approximate", 8.3, 16.92],
  ["coloured", 47.7, 1],
  ["analytic", 2.6, 8.88],
] as const;

export function jacobians(): Promise<string> {
  const runs = TABLE_8.map(([jacobian, newton, gmres]): Published => {
    return {
      label: jacobian,
      cells: 752_121,
      cores: 960,
      solver: { ...PLAIN, jacobian },
      counts: [newton, gmres],
    };
  });
  return study("Jacobian", quadrilaterals(), runs);
}
