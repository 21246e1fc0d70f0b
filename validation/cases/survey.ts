// The score of the random cases in validation/survey.
import type { Recorder, ValidationCase } from "../case.ts";
import { atLeast, atMost, type Verdict } from "../expect.ts";
import { range } from "../measure.ts";
import { drawCase, STANDARD_COUNT } from "../survey/draw.ts";
import { FAMILIES } from "../survey/families/index.ts";
import { gmshVersion } from "../survey/gmsh.ts";
import { describeTrial, scoreOf } from "../survey/report.ts";
import { runTrial, type Trial } from "../survey/trial.ts";

const QUICK_SEEDS = [2, 3, 4, 5, 10, 12, 20, 24];

const LEAST_CONVERGED = 0.98;

const shown = (ours: string | number): Verdict => ({
  reference: "",
  ours: String(ours),
  difference: "",
  tolerance: "",
});

function addScore(record: Recorder, trials: readonly Trial[]): void {
  const score = scoreOf(trials);
  record.add(`Cases, meshed by Gmsh ${gmshVersion()}`, shown(score.cases));
  record.check("Converged", score.converged, atLeast(Math.ceil(LEAST_CONVERGED * score.cases)));
  record.check("With a growing mode", score.growing, atMost(0));
  record.check("With modes that could not be found", score.modesUnknown, atMost(0));
  record.check("Silently wrong", score.silentlyWrong, atMost(0));
  record.add("Wrong, with a warning", shown(score.wrongButWarned));
  record.add("Right", shown(score.right));
  record.add("Right, yet with a warning", shown(score.rightButWarned));
}

function addFamily(record: Recorder, family: string, trials: readonly Trial[]): void {
  const solved = trials.filter(({ converged }) => converged);
  const most = (key: "excess" | "newtonIterations" | "linearIterations") =>
    Math.max(0, ...solved.map((trial) => trial[key]));
  for (const { one, solveSeconds, modeSeconds } of trials)
    record.charge(one.problem.mesh.cellCount, solveSeconds + modeSeconds);
  const worst = `${most("excess").toFixed(2)}; ${most("newtonIterations")}/${most("linearIterations")}`;
  record.add(`\`${family}\` (${trials.length}): worst error; most Newton/GMRES`, shown(worst));
}

export const survey: ValidationCase = {
  name: "survey",
  title: "A survey of random shapes and meshes",
  description: `${STANDARD_COUNT} ducts, vessels and bodies, half of them in 3D, each drawn from its seed. They hold water, air or oil, in SI
units, at a random size, rotation and offset. The case needs Gmsh, and \`--quick\` runs ${QUICK_SEEDS.length} of the seeds.

| | Gmsh's algorithm | With and without | Wall layers |
|---|---|---|---|
| 2D | MeshAdapt, Delaunay, Frontal-Delaunay, recombined quadrilaterals | Smoothing | None, quadrilaterals, triangles |
| 3D | Delaunay, HXT. Debian's build has no Frontal (Netgen) | Optimising | None, prisms; also pyramids |

Layers are graded, or end in a jump of 20 to 100 times. In 2D they come from a BoundaryLayer field, but MeshAdapt's are
extruded, and a lid's thin ones are blocks that cross in its corners. A shape is drawn again only if Gmsh makes no valid mesh of it.

| Family | Flow | Re | Held against |
|---|---|---|---|
| \`duct-*\` | Channels, and round, elliptic, rectangular, triangular and annular pipes. Half lie across gravity | 0.01 to 300 | Developed flow |
| \`decay\` | A stirred vessel, followed in time | 0.1 to 200 | Energy falls at least as exp(−2νλ₁t), for Faber and Krahn's λ₁ |
| \`rest\` | A vessel under gravity | 3 to 300,000, on √(gL) | Rest, and hydrostatic pressure |
| \`lid\` | A vessel with a sliding lid | 1 to 400 | Nothing outruns the lid |
| \`drum\`, \`couette\` | Turning vessels, and concentric cylinders | 0.1 to 500 | The exact flow |
| \`body\` | A cylinder or sphere in a shell | 0.001 to 0.01 | Stokes's flow and drag |
| \`kovasznay\`, \`stagnation\`, \`stream\` | Exact flows through vessels with holes. The uniform stream leaves through oblique outlets | 0.1 to 500 | The exact flow |

**One rule sets every tolerance:** 5%, or 4 (h/D)² where that is more, for the cells' size h and D = 4 × volume / surface.
It holds for the r.m.s. errors of velocity and pressure, the drag, the top speed and the rate of decay. A single cell may
have three times as much, of the top speed. A fluid at rest is measured by 1% of the speed at which it would fall. The
table gives errors in tolerances, and a case is wrong above 1.

**Growing modes** are sought in the linearised time step, by Arnoldi's method, at steps a factor of 10 apart. That covers
rates from about (ν/h² + 0.1 U/h) / 3 to at least 3,000 ν/h². It starts from noise and is no proof: it can miss a mode that
oscillates much faster than it grows. The seconds include this search.

\`\`\`sh
npx tsx validation/survey/run.ts 17 lid 3d                  # a line for seed 17, and for each lid in 3D
npx tsx validation/survey/run.ts --from 1000 --count 50 --no-modes
\`\`\``,
  quick: true,
  skip: () => (gmshVersion() ? undefined : "gmsh is not installed"),
  async run(record, quick) {
    const trials: Trial[] = [];
    for (const seed of quick ? QUICK_SEEDS : range(STANDARD_COUNT)) {
      const trial = await runTrial(await drawCase(seed));
      if (trial.verdict !== "right") console.log(describeTrial(trial));
      trials.push(trial);
    }
    addScore(record, trials);
    for (const family of Object.keys(FAMILIES)) {
      const members = trials.filter(({ one }) => one.family === family);
      if (members.length > 0) addFamily(record, family, members);
    }
    for (const { one, verdict } of trials)
      if (verdict !== "right") record.add(`Seed ${one.seed}, \`${one.family}\``, shown(verdict));
  },
};
