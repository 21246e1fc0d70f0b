// Laminar flows of a gas.
import type { GasProblem } from "fvlbm";
import type { Recorder, ValidationCase } from "../../case.ts";
import { atMost, beside, withinPercent } from "../../expect.ts";
import { DENSITY, PRESSURE, SOUND_SPEED, stream, TEMPERATURE, viscousAir } from "../../gas/air.ts";
import {
  bowShock,
  checkConverged,
  checkForces,
  checkSteps,
  mean,
  PROTOTYPE,
  stagnationPressure,
} from "../../gas/checks.ts";
import { couette, flatPlate, pitotPressure, powerViscosity } from "../../gas/exact.ts";
import { naca0012, plate, quarterCylinder } from "../../gas/meshes.ts";
import { range } from "../../measure.ts";
import { needsGmsh, strip } from "../../triangles.ts";

export const laminarAerofoil = (
  mach: number,
  degrees: number,
  reynolds: number,
  cells?: readonly [number, number],
): GasProblem => ({
  mesh: naca0012({ cells }),
  gas: viscousAir(mach, reynolds),
  boundaries: { aerofoil: { type: "wall" }, far: { type: "farfield", ...stream(mach, degrees) } },
});

export const laminarCylinder = (mach: number): GasProblem => ({
  mesh: quarterCylinder(),
  gas: viscousAir(mach, 2e5, 0.71),
  boundaries: {
    cylinder: { type: "wall" },
    symmetry: { type: "symmetry" },
    inlet: { type: "inlet", ...stream(mach) },
    outlet: { type: "outlet" },
  },
});

const aerofoil: ValidationCase = {
  name: "gas-laminar-aerofoil",
  title: "Gas: laminar NACA 0012",
  description: `The two aerofoils of Xu, Yan and Chen (2023), on O-grids, with an adiabatic wall, a constant viscosity and Pr = 0.72. The published
drag is Swanson and Langer's (2016), as others quote it. The figures marked † are rough, and have not been checked against a source. ${PROTOTYPE}`,
  async run(record) {
    const solve = async (
      mach: number,
      degrees: number,
      reynolds: number,
      cells: readonly [number, number],
      other: { lift?: number; drag: number },
    ) => {
      const label = `Mach ${mach}, ${degrees}°, Re = ${reynolds}, ${cells.join(" × ")}`;
      const flow = await record.steadyGas(laminarAerofoil(mach, degrees, reynolds, cells));
      const forces = flow.coefficients("aerofoil", { length: 1 });
      checkSteps(record, label, flow);
      checkForces(record, "The same", forces, other);
      return { flow, ...forces };
    };
    await solve(0.5, 0, 5000, [128, 48], { drag: 0.0563 });
    const subsonic = await solve(0.5, 0, 5000, [256, 96], { drag: 0.0554 });
    record.check("The same: drag coefficient, published", subsonic.drag, withinPercent(0.0556, 1));
    const supersonic = await solve(2, 10, 1000, [128, 48], { lift: 0.338, drag: 0.254 });
    record.check("The same: lift coefficient †", supersonic.lift, withinPercent(0.34, 3));
    record.check("The same: drag coefficient †", supersonic.drag, withinPercent(0.25, 3));
    await record.picture("gas-laminar-aerofoil", supersonic.flow, {
      title: "NACA 0012 at Mach 2, 10° and Re = 1000",
    });
  },
};

const cylinder: ValidationCase = {
  name: "gas-laminar-cylinder",
  title: "Gas: a bow shock with viscosity",
  description: `The quarter cylinder of Xu, Yan and Chen (2023), at Re = 200,000 and Pr = 0.71, on 64 × 96 cells. They print the shock's place
to two digits. The exact stagnation pressure is Rayleigh's, for an inviscid gas. ${PROTOTYPE}`,
  async run(record) {
    for (const [mach, other, printed] of [
      [1.7, -3.02, -3],
      [2.5, -1.88, -1.9],
    ]) {
      const label = `Mach ${mach}`;
      const flow = await record.steadyGas(laminarCylinder(mach));
      checkSteps(record, label, flow);
      const shock = bowShock(flow, mach);
      record.check(`${label}: the shock's x, C++`, shock, withinPercent(other, 1));
      record.check(`${label}: the shock's x, printed`, shock, withinPercent(printed, 3));
      record.check(
        `${label}: stagnation p/p∞, exact`,
        stagnationPressure(flow, "cylinder"),
        withinPercent(pitotPressure(mach), 1),
      );
      if (mach === 2.5)
        await record.picture("gas-laminar-cylinder", flow, {
          title: "Mach 2.5 and Re = 200,000",
          view: { y: [0, 4] },
          width: 400,
        });
    }
  },
};

async function solvePlate(record: Recorder, mach: number, inLayer: number) {
  const reynolds = 1e5;
  const flow = await record.steadyGas({
    mesh: plate({ cells: [40, inLayer] }),
    gas: viscousAir(mach, reynolds),
    boundaries: {
      plate: { type: "wall" },
      symmetry: { type: "symmetry" },
      outlet: { type: "outlet", pressure: PRESSURE },
      "*": { type: "farfield", ...stream(mach) },
    },
  });
  const faces = flow.sampleBoundary("plate").filter(({ point: [x] }) => x > 0.2 && x < 0.8);
  const dynamicPressure = (DENSITY * (mach * SOUND_SPEED) ** 2) / 2;
  return {
    flow,
    friction: mean(faces.map(({ shear, point: [x] }) => (shear / dynamicPressure) * Math.sqrt(reynolds * x))),
    recovery: mean(faces.map(({ temperature }) => (temperature / TEMPERATURE - 1) / (0.2 * mach ** 2))),
    exact: flatPlate({ mach, prandtl: 0.72 }),
  };
}

const plateCase: ValidationCase = {
  name: "gas-plate",
  title: "Gas: a flat plate",
  description: `An adiabatic plate at Re = 100,000, with a constant viscosity and Pr = 0.72, against the similar boundary layer. The figures are means
from 20% to 80% of its length. There are 16 cells across the layer at Mach 3, and only 8 at Mach 0.2. ${PROTOTYPE}`,
  quick: true,
  async run(record) {
    const fast = await solvePlate(record, 3, 16);
    checkSteps(record, "Mach 3", fast.flow);
    record.check("Mach 3: C_f √Re_x, C++", fast.friction, withinPercent(0.4722, 1));
    record.check("Mach 3: C_f √Re_x, exact", fast.friction, withinPercent(fast.exact.skinFriction, 1));
    record.check("Mach 3: recovery factor, C++", fast.recovery, withinPercent(0.825, 1));
    record.check(
      "Mach 3: recovery factor, exact",
      fast.recovery,
      withinPercent(fast.exact.recoveryFactor, 2),
    );
    const slow = await solvePlate(record, 0.2, 8);
    checkSteps(record, "Mach 0.2", slow.flow);
    record.check("Mach 0.2: C_f √Re_x, C++", slow.friction, withinPercent(0.6741, 1));
    record.check("Mach 0.2: C_f √Re_x, exact", slow.friction, beside(slow.exact.skinFriction));
    record.check("Mach 0.2: recovery factor, C++", slow.recovery, withinPercent(0.8, 1));
    record.check("Mach 0.2: recovery factor, exact", slow.recovery, beside(slow.exact.recoveryFactor));
    const y = range(21).map((i) => 0.001 * i);
    const exact = y.map((height) => TEMPERATURE * fast.exact.at(height * Math.sqrt(1e5 / 0.5)).temperature);
    await record.picture("gas-plate", fast.flow, {
      title: "Halfway along a plate at Mach 3",
      from: [0.5, 0],
      to: [0.5, 0.02],
      x: "temperature",
      y: "y",
      compare: [{ label: "Similar layer", x: exact, y }],
    });
  },
};

const couetteCase: ValidationCase = {
  name: "gas-couette",
  title: "Gas: Couette flow",
  description: `Air with μ ∝ T^0.76 lies between an adiabatic wall and a sliding one at 288.15 K, which is 0.1 mm away. Gmsh's triangles are a twentieth
and a fortieth of the gap. The heat that leaves must equal the work done.`,
  skip: needsGmsh,
  async run(record) {
    const [gap, viscosity] = [1e-4, 1.8e-5];
    for (const mach of [0.5, 3]) {
      const [label, speed] = [`Mach ${mach}`, mach * SOUND_SPEED];
      const exact = couette({ mach, prandtl: 0.72, viscosity: powerViscosity(0.76) });
      const flows = [];
      for (const count of [20, 40]) {
        const flow = await record.steadyGas({
          mesh: await strip(gap / 2, [0, gap], gap / count),
          gas: { dynamicViscosity: `${viscosity} * (temperature / ${TEMPERATURE})^0.76` },
          initial: { pressure: PRESSURE },
          boundaries: {
            bottom: { type: "wall" },
            top: { type: "wall", velocity: [speed, 0], temperature: TEMPERATURE },
            left: { type: "periodic", with: "right" },
          },
        });
        flows.push(flow);
      }
      checkConverged(record, label, ...flows);
      const shears = flows.map((flow) => (2 * flow.force("bottom")[0]) / (viscosity * speed));
      record.checkEach(`${label}: shear stress, over μU/H`, shears, withinPercent(exact.shear, 1));
      const walls = flows.map((flow) =>
        mean(flow.sampleBoundary("bottom").map(({ temperature }) => temperature)),
      );
      record.checkEach(
        `${label}: the adiabatic wall's temperature, K`,
        walls,
        withinPercent(TEMPERATURE * exact.wallTemperature, 1),
      );
      const imbalances = flows.map((flow) =>
        Math.abs(flow.heatFlow("top") / (speed * flow.force("bottom")[0]) - 1),
      );
      record.checkEach(`${label}: relative imbalance of heat and work`, imbalances, atMost(1e-6));
      if (mach !== 3) continue;
      const heights = range(21).map((i) => i / 20);
      await record.picture("gas-couette", flows[0], {
        title: "Couette flow at Mach 3",
        from: [gap / 4, 0],
        to: [gap / 4, gap],
        x: "temperature",
        y: "y",
        compare: [
          {
            label: "Exact",
            x: heights.map((y) => TEMPERATURE * exact.at(y).temperature),
            y: heights.map((y) => y * gap),
          },
        ],
      });
    }
  },
};

export const VISCOUS_CASES = [aerofoil, cylinder, plateCase, couetteCase];
