// Checkpoints of the presets in the layout of the first release.
import { rectangle, solveTransient } from "fvlbm";
import { expect, test } from "vitest";
import { resumingFrom } from "../support/checkpoints.ts";

test.each(["bdf2", "adamsBashforth2"])("a run by %s goes on as if it had never stopped", async (scheme) => {
  const problem = {
    mesh: rectangle({ size: [1, 1], cells: [4, 4] }),
    fluid: { kinematicViscosity: 0.05 },
    boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
    solver: { preset: "wang2018" },
    time: { end: 0.008, step: 0.001, scheme, outputTimes: [0.003] },
  };
  const whole = await solveTransient(problem);
  const steps = [];
  const onProgress = ({ step }) => steps.push(step);
  const resumed = await solveTransient({
    ...problem,
    onProgress,
    checkpoint: resumingFrom(`preset-${scheme}`),
  });
  expect(steps).toEqual([4, 5, 6, 7, 8]);
  for (const [i, u] of whole.velocity.entries()) expect(resumed.velocity[i]).toBeCloseTo(u, 11);
});
