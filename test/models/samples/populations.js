import { incompressible as flow } from "./incompressible.js";

const solver = { preset: "xu2023" };

const shear = ({ y }) => [Math.sin(Math.PI * y), 0];

export const populations = {
  typical: (dimension) => ({ ...flow.typical(dimension), solver }),
  conserved: flow.conserved,
  uniform: (dimension) => ({ ...flow.uniform(dimension), solver }),
  // A shear flow has no pressure to compress it.
  manufactured: {
    problem: {
      fluid: { kinematicViscosity: 0.1 },
      acceleration: (at) => shear(at).map((u) => Math.PI ** 2 * 0.1 * u),
      boundaries: { left: { type: "periodic", with: "right" }, "*": { type: "wall" } },
      solver,
    },
    periodic: [["left", "right"]],
    field: "velocity",
    exact: shear,
    sizes: [0.12, 0.06],
    order: 1.8,
  },
  caseFile: `${flow.caseFile}solver: { preset: xu2023 }\n`,
};
