// An eigenvector as users see it.

import { createFlow } from "../flow/flow.ts";
import type { Level } from "../fvlbm/grid-solver.ts";
import type { FlowFields } from "../results/fields.ts";
import { changeAsFields } from "./state-fields.ts";
import type { Eigenvalue, Mode } from "./types.ts";

/** Scales a complex state so that its largest component of velocity is 1, and real. */
function normalise(blockSize: number, [real, given]: readonly Float64Array[]): Float64Array[] {
  const imaginary = given ?? new Float64Array(real.length);
  let [at, largest] = [0, 0];
  for (let i = 0; i < real.length; i++) {
    const square = real[i] ** 2 + imaginary[i] ** 2;
    if (i % blockSize > 0 && square > largest) [at, largest] = [i, square];
  }
  const [a, b] = [real[at] / largest, -imaginary[at] / largest];
  return [real.map((x, i) => a * x - b * imaginary[i]), real.map((x, i) => b * x + a * imaginary[i])];
}

export function createMode(
  base: FlowFields,
  level: Level,
  eigenvalue: Eigenvalue,
  residual: number,
  parts: readonly Float64Array[],
): Mode {
  const report = {
    converged: true,
    reason: "tolerance",
    newtonIterations: 0,
    linearIterations: 0,
    residual,
    seconds: 0,
    history: [],
    timings: {},
    settings: { ...eigenvalue },
  };
  const [real, imaginary] = normalise(level.equations.blockSize, parts).map((part) =>
    createFlow(changeAsFields(base, level, part), report),
  );
  return {
    ...eigenvalue,
    residual,
    real,
    imaginary,
    write(path, options) {
      if (!/\.vtu$/i.test(path)) return real.write(path, options);
      const cellData = {
        velocityImaginary: imaginary.velocity,
        pressureImaginary: imaginary.pressure,
        vorticityImaginary: imaginary.vorticity,
        ...options?.cellData,
      };
      return real.write(path, { ...options, cellData });
    },
  };
}
