// One flow by the built package, as a user's script would solve it. It takes JSON and prints JSON.
const job = JSON.parse(process.argv[2]);
const { size, reynolds, solves = 1, threads, tolerance, mpi } = job;
const { box, findCritical, polygon, readMesh, rectangle, solveSteady, solveTransient } = await import(
  job.module ?? "fvlbm"
);

function solve(mesh, kinematicViscosity, boundaries, more) {
  const solver = { threads, tolerance, mpi };
  const problem = { mesh, fluid: { kinematicViscosity }, boundaries, solver, ...more };
  return job.time ? solveTransient({ ...problem, time: job.time }) : solveSteady(problem);
}

async function cavity(mesh) {
  const depth = mesh.dimension === 3 ? [0.5] : [];
  const flow = await solve(mesh, 1 / reynolds, {
    top: { type: "wall", velocity: [1, 0, 0].slice(0, mesh.dimension) },
    "*": { type: "wall" },
  });
  const line = (from, to, axis) =>
    flow.sampleLine([...from, ...depth], [...to, ...depth], 201).map(({ velocity }) => velocity[axis]);
  return { flow, answer: [...line([0.5, 0], [0.5, 1], 0), ...line([0, 0.5], [1, 0.5], 1)] };
}

function pastCylinder(flow, reference) {
  const { drag, lift } = flow.coefficients("cylinder", reference);
  return { flow, answer: [drag, lift] };
}

/** The answer is the fall of pressure between two points. */
async function throughPipe(from, to) {
  const flow = await solve(await readMesh(job.meshFile), 1 / reynolds, {
    inlet: { type: "inlet", velocity: ({ y, z }) => [2 - 8 * (y * y + z * z), 0, 0] },
    outlet: { type: "outlet" },
    wall: { type: "wall" },
  });
  return { flow, answer: [flow.probe(from).pressure - (to ? flow.probe(to).pressure : 0)] };
}

const cylinder = (centre, radius) => ({
  circle: { centre, radius },
  name: "cylinder",
  size: (2 * Math.PI * radius) / size,
  layers: 4,
});

/** The cylinder in the domain of Wang et al. (2018), by its Reynolds number. */
async function wakes() {
  const mesh = await polygon({
    outline: { rectangle: { origin: [-25, -25], size: [75, 50] } },
    holes: [{ circle: { centre: [0, 0], radius: 0.5 }, name: "cylinder", size: 1 / size }],
    regions: [{ rectangle: { origin: [-1, -1.5], size: [8, 3] }, size: 3.75 / size }],
    size: 62.5 / size,
  });
  const boundaries = {
    cylinder: { type: "wall" },
    right: { type: "outlet" },
    "*": { type: "farfield", velocity: [1, 0] },
  };
  return (re) => ({ mesh, fluid: { kinematicViscosity: 1 / re }, boundaries, solver: { threads } });
}

const FLOWS = {
  quads: () => cavity(rectangle({ size: [1, 1], cells: [size, size], clustering: 1.5 })),

  triangles: async () =>
    cavity(
      await polygon({
        outline: { rectangle: { size: [1, 1] }, size: 1 / size },
        size: 2.7 / size,
        growth: 1 + 13 / size,
      }),
    ),

  cube: () => cavity(box({ size: [1, 1, 1], cells: [size, size, size], clustering: 1.5 })),

  /** In units of the side and the thermal diffusivity, the heat through a wall is the Nusselt number. */
  async heated() {
    const prandtl = 0.71;
    const mesh = rectangle({ size: [1, 1], cells: [size, size], clustering: job.clustering });
    const boundaries = {
      left: { type: "wall", scalars: { temperature: 0.5 } },
      right: { type: "wall", scalars: { temperature: -0.5 } },
      "*": { type: "wall" },
    };
    const flow = await solve(mesh, prandtl, boundaries, {
      scalars: { temperature: { diffusivity: 1 } },
      acceleration: [0, `${job.rayleigh * prandtl} * temperature`],
    });
    return { flow, answer: [-flow.scalarFlux("temperature", "left")] };
  },

  async channel() {
    const height = 0.41;
    const mesh = await polygon({
      outline: { rectangle: { size: [2.2, height] } },
      holes: [cylinder([0.2, 0.2], 0.05)],
      regions: [{ rectangle: { size: [0.5, height] }, size: 1.3 / size }],
      size: 5 / size,
    });
    const boundaries = {
      left: { type: "inlet", velocity: ({ y }) => [(1.2 * y * (height - y)) / height ** 2, 0] },
      right: { type: "outlet" },
      "*": { type: "wall" },
    };
    return pastCylinder(await solve(mesh, 1e-3, boundaries), { speed: 0.2, length: 0.1 });
  },

  async stream() {
    const mesh = await polygon({
      outline: { rectangle: { origin: [-16, -12], size: [56, 24] }, name: "farfield" },
      holes: [cylinder([0, 0], 0.5)],
      regions: [{ rectangle: { origin: [-2, -2], size: [12, 4] }, size: 14 / size }],
      size: 80 / size,
      growth: 1.05,
    });
    const boundaries = { farfield: { type: "farfield", velocity: [1, 0] }, cylinder: { type: "wall" } };
    return pastCylinder(await solve(mesh, 1 / reynolds, boundaries), { speed: 1, length: 1 });
  },

  async wake() {
    const flow = await solveSteady((await wakes())(reynolds));
    const start = performance.now();
    const [{ growthRate, frequency }] = (await flow.stability()).eigenvalues;
    return { flow, answer: [growthRate, frequency], analysisStart: start };
  },

  async onset() {
    const wakeAt = await wakes();
    const start = performance.now();
    const { flow, value, frequency } = await findCritical(wakeAt, { from: 40, to: 60 });
    return { flow, answer: [value, frequency], analysisStart: start };
  },

  async aerofoil() {
    const [speed, angle] = [0.8 * Math.sqrt(1.4 * 287.05 * 288.15), (1.25 * Math.PI) / 180];
    const velocity = [speed * Math.cos(angle), speed * Math.sin(angle)];
    const flow = await solveSteady({
      mesh: await readMesh(job.meshFile),
      gas: {},
      boundaries: {
        airfoil: { type: "wall" },
        farfield: { type: "farfield", velocity, pressure: 101325, temperature: 288.15 },
      },
      solver: { threads },
    });
    const { drag, lift } = flow.coefficients("airfoil", { length: 1 });
    return { flow, answer: [drag, lift] };
  },

  /** Half of Hysing's first case. The answer is the peak speed, the last height and the least circularity. */
  async bubble() {
    const flow = await solveTransient({
      mesh: rectangle({ size: [0.5, 2], cells: [size / 2, 2 * size] }),
      fluids: [
        { name: "gas", density: 100, dynamicViscosity: 1 },
        { name: "liquid", density: 1000, dynamicViscosity: 10 },
      ],
      surfaceTension: 24.5,
      acceleration: [0, -0.98],
      initial: { fraction: "hypot(x, y - 0.5) < 0.25" },
      boundaries: { left: { type: "symmetry" }, right: { type: "slip" }, "*": { type: "wall" } },
      time: job.time,
      solver: { threads },
    });
    const { history, phases } = flow;
    const speed = Math.max(...history.map((step) => step.phases.gas.velocity[1]));
    const roundness = (step) => Math.sqrt(2 * Math.PI * step.phases.gas.volume) / step.interfaceArea;
    return { flow, answer: [speed, phases.gas.centroid[1], Math.min(...history.map(roundness))] };
  },

  pipe: () => throughPipe([1, 0, 0], [4, 0, 0]),

  bend: () => throughPipe([-1, 0, 0]),

  async sphere() {
    const flow = await solve(await readMesh(job.meshFile), 1 / reynolds, {
      farfield: { type: "farfield", velocity: [1, 0, 0] },
      sphere: { type: "wall" },
    });
    return { flow, answer: [flow.force("sphere")[0] / (Math.PI / 8)] };
  },
};

async function measure() {
  const start = performance.now();
  const { flow, answer, analysisStart } = await FLOWS[job.flow]();
  const seconds = (performance.now() - (analysisStart ?? start)) / 1000;
  const cells = flow.mesh.cellCount;
  if (analysisStart) return { cells, answer, seconds };
  const finest = job.time ? [flow] : flow.history.filter((step) => step.cells === cells);
  const iterations = finest.reduce((sum, step) => sum + step.linearIterations, 0);
  return { cells, answer, seconds, iterations, phases: flow.timings };
}

for (let left = solves; left > 1; left--) await measure();
const result = await measure();
if ((process.env.OMPI_COMM_WORLD_RANK ?? "0") === "0") console.log(JSON.stringify(result));
