// The permeability of a porous medium, from its image: node permeability.mjs [FILE.png PIXEL_SIZE]
// Black is solid. With no file it draws a square array of fibres that fill 30% of the space.
import { image, solveSteady } from "fvlbm";

function fibre(pixels, fraction) {
  const distance = (i) =>
    Math.hypot(((i % pixels) + 0.5) / pixels - 0.5, (Math.floor(i / pixels) + 0.5) / pixels - 0.5);
  const file = new Uint8Array(pixels ** 2).map((_, i) => (Math.PI * distance(i) ** 2 < fraction ? 0 : 255));
  return { file, shape: [pixels, pixels] };
}

const [file, size = "1e-6"] = process.argv.slice(2);
const pixelSize = Number(size);
const mesh = await image({ ...(file ? { file } : fibre(64, 0.3)), pixelSize });
const fluid = { kinematicViscosity: 1e-6, density: 1000 };

// A rate at which the flow creeps: its Reynolds number, on the image's height, is 0.01.
const flowRate = 0.01 * fluid.kinematicViscosity;
const flow = await solveSteady({
  mesh,
  fluid,
  boundaries: {
    left: { type: "periodic", with: "right", flowRate },
    bottom: { type: "periodic", with: "top" },
    solid: { type: "wall" },
  },
});
for (const { message } of flow.warnings) console.warn(message);

// Darcy's law, for the mean speed over the whole height of the image.
const height = mesh.nodes.reduce((top, value, i) => (i % 2 ? Math.max(top, value) : top), 0);
const permeability =
  (fluid.density * fluid.kinematicViscosity * flowRate) / (height * -flow.pressureGradient[0]);
console.log(
  `Permeability: ${permeability.toPrecision(4)} m², or ${(permeability / 9.869e-13).toPrecision(4)} darcy`,
);
if (!file) console.log(`Sangani and Acrivos (1982): ${(height ** 2 / 102.9).toPrecision(4)} m²`);
