const { PI, sin, cos } = Math;

const fluid = { kinematicViscosity: 0.05, density: 2 };
const vector = (dimension, u, v) => [u, v, 0].slice(0, dimension);

/** Taylor and Green's vortex, whose pressure balances its inertia. A force makes up for its friction. */
const vortex = ({ x, y }) => [sin(2 * PI * x) * cos(2 * PI * y), -cos(2 * PI * x) * sin(2 * PI * y)];

export const incompressible = {
  typical: (dimension) => ({
    fluid,
    acceleration: vector(dimension, "0.3*y", 0.1),
    boundaries: {
      left: { type: "inlet", velocity: vector(dimension, "4*y*(1 - y)", 0) },
      right: { type: "outlet" },
      top: { type: "slip" },
      "*": { type: "wall" },
    },
  }),
  conserved: ["flowRate", 0],
  uniform: (dimension) => ({
    fluid,
    boundaries: { "*": { type: "farfield", velocity: vector(dimension, 1, 0.5) } },
    initial: { velocity: vector(dimension, 1, 0.5) },
  }),
  manufactured: {
    problem: {
      fluid,
      acceleration: (at) => vortex(at).map((u) => 8 * PI ** 2 * fluid.kinematicViscosity * u),
      boundaries: { "*": { type: "wall", velocity: vortex } },
    },
    field: "velocity",
    exact: vortex,
    order: 1.8,
  },
  caseFile: `
fluid: { kinematicViscosity: 500 cm^2/s, density: 2 g/l }
acceleration: [0.3*y, 10 cm/s^2]
boundaries:
  left: { type: inlet, velocity: [4*y*(1 - y), 0] }
  right: { type: outlet }
  top: { type: slip }
  "*": { type: wall }
`,
};
