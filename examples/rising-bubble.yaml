# A bubble rises through a viscous liquid in 2D: the first benchmark of Hysing et al. (2009). Results are in SI units.
# There its speed peaks at 0.2417 m/s, and its centroid ends at y = 1.081 m. The mesh is the right half of the tank.
version: 1

parameters:
  R: 0.25 m # the bubble's radius
  n: 10 # cells to that

mesh:
  rectangle: { size: [2 * R, 8 * R], cells: [2 * n, 8 * n] }

fluids:
  - { name: liquid, density: 1000 kg/m^3, dynamicViscosity: 10 Pa s }
  - { name: bubble, density: 100 kg/m^3, dynamicViscosity: 1 Pa s }
surfaceTension: 24.5 N/m
acceleration: [0, -0.98 m/s^2]

boundaries:
  left: { type: symmetry }
  right: { type: slip }
  "*": { type: wall }

initial:
  fraction: hypot(x, y - 2 * R) > R # where the first fluid is

time: { end: 3 s, outputInterval: 0.06 s }

output:
  - { path: rising-bubble.html, animation: true } # open it in a browser
  - { path: rising-bubble.png, streamlines: true }
  - { path: rising-bubble-speed.png, table: history, y: bubble_velocity_y }
  - { path: rising-bubble.csv, table: history }
