# A drop of water rests on a plate that repels it, and sags a little under its weight. Results are in SI units.
# The mesh turns about y = 0, so x is the height and the plate is on the left. Try --sweep angle=45,90,135.
version: 1

parameters:
  R: 2 mm # of the hemisphere that it starts as, whose volume it keeps
  angle: 120 # in degrees, through the water
  g: 9.81 m/s^2
  n: 20 # cells to that radius

mesh:
  rectangle: { size: [2 * R, 2 * R], cells: [2 * n, 2 * n] }
axisymmetric: true

fluids:
  - { name: water, density: 998 kg/m^3, dynamicViscosity: 1.0e-3 Pa s }
  - { name: air, density: 1.2 kg/m^3, dynamicViscosity: 1.8e-5 Pa s }
surfaceTension: 0.072 N/m
acceleration: [-g, 0]

boundaries:
  left: { type: wall, contactAngle: angle }
  bottom: { type: axis }
  "*": { type: wall }

initial:
  fraction: hypot(x, y) < R # where the first fluid is

output:
  - sessile-drop.png
  - { path: sessile-drop-pressure.png, field: pressure }
  - { path: sessile-drop.csv, table: interface }
