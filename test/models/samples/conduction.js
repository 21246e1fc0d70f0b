const { PI, sin, cos, exp } = Math;

const solid = { conductivity: 2, heatCapacity: 5, temperatureCoefficient: 0.01, referenceTemperature: 300 };

const exact = ({ x, y }) => 300 + 40 * sin(PI * x) * cos(y);
const conductivity = (at) => 2 * exp(0.01 * (exact(at) - 300));
const slopes = ({ x, y }) => [40 * PI * cos(PI * x) * cos(y), -40 * sin(PI * x) * sin(y)];

export const conduction = {
  typical: () => ({
    solid,
    heatSource: 300,
    boundaries: {
      left: { type: "wall", temperature: "293.15 + 30*y" },
      right: { type: "wall", heatFlux: -100 },
      top: { type: "symmetry" },
      "*": { type: "wall" },
    },
    initial: { temperature: 300 },
  }),
  conserved: ["heatFlow", 300],
  uniform: () => ({
    solid,
    boundaries: { left: { type: "wall", temperature: 350 }, "*": { type: "wall" } },
    initial: { temperature: 350 },
  }),
  manufactured: {
    problem: {
      solid,
      // −∇·(k ∇T) = −k (∇²T + β |∇T|²)
      heatSource: (at) =>
        conductivity(at) * ((PI ** 2 + 1) * (exact(at) - 300) - 0.01 * Math.hypot(...slopes(at)) ** 2),
      boundaries: {
        top: { type: "wall", heatFlux: (at) => -conductivity(at) * slopes(at)[1] },
        "*": { type: "wall", temperature: exact },
      },
    },
    field: "temperature",
    exact: (at) => [exact(at)],
    order: 1.8,
  },
  caseFile: `
solid: { conductivity: 0.02 W/cm/K, heatCapacity: 5, temperatureCoefficient: 0.01 1/K, referenceTemperature: 26.85 degC }
heatSource: 0.3 kW/m^3
boundaries:
  left: { type: wall, temperature: 293.15 + 30*y }
  right: { type: wall, heatFlux: -0.1 kW/m^2 }
  top: { type: symmetry }
  "*": { type: wall }
initial: { temperature: 80.33 degF }
`,
};
