/** What program.js gives. The speed is that of Poiseuille flow. */
export const EXPECTED = {
  x: 2,
  centreSpeed: 0.0015,
  parsedCells: 1,
  picture: true,
  threads: 2,
  workerAtWork: true,
};
