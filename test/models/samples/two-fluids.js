const along = (dimension, ...first) => [...first, 0, 0].slice(0, dimension);

const fluids = [
  { name: "oil", density: 4, dynamicViscosity: 0.4 },
  { name: "vapour", density: 1, kinematicViscosity: 0.1 },
];

/** Kovasznay's flow at Re = 10, in the first fluid. */
const rate = 5 - Math.hypot(5, 2 * Math.PI);
const velocity = ({ x, y }) => [
  1 - Math.exp(rate * x) * Math.cos(2 * Math.PI * y),
  (rate / (2 * Math.PI)) * Math.exp(rate * x) * Math.sin(2 * Math.PI * y),
];

export const twoFluids = {
  typical: (dimension) => ({
    fluids,
    surfaceTension: 0.5,
    acceleration: along(dimension, 0, -1),
    boundaries: {
      left: { type: "inlet", speed: 1, fraction: "y < 0.5" },
      right: { type: "outlet", hydrostatic: true },
      top: { type: "wall", velocity: along(dimension, 0.5) },
      "*": { type: "wall", contactAngle: 80 },
    },
    initial: { fraction: "y < 0.5" },
  }),
  conserved: ["oilFlowRate", 0],
  // Two fluids have no uniform state: test/two-fluids has a drop at rest, and one that is carried.
  manufactured: {
    problem: {
      fluids: [fluids[0], { ...fluids[0], name: "dyed" }],
      boundaries: { "*": { type: "inlet", velocity } },
      initial: { fraction: "y < 0.5" },
    },
    field: "velocity",
    exact: velocity,
    order: 1.8,
  },
  caseFile: `
fluids:
  - { name: oil, density: 0.004 g/cm^3, dynamicViscosity: 400 mPa s }
  - { name: vapour, density: 1, kinematicViscosity: 0.1 }
surfaceTension: 500 mN/m
acceleration: [0, -1]
boundaries:
  left: { type: inlet, speed: 100 cm/s, fraction: y < 0.5 }
  right: { type: outlet, hydrostatic: true }
  top: { type: wall, velocity: [0.5, 0] }
  "*": { type: wall, contactAngle: 80 }
initial: { fraction: y < 0.5 }
`,
};
