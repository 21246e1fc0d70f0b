# Water enters a stream of oil from a side channel, and is pinched off into drops, in 2D. Results are in SI units.
# The capillary number is 0.01, so each drop blocks the channel, and the oil behind it squeezes its neck.
version: 1

parameters:
  W: 100 um # the width of both channels
  U: 0.005 m/s # the oil's mean speed
  V: 0.002 m/s # the water's
  n: 10 # cells across a channel

mesh:
  polygon:
    outline:
      name: walls
      points:
        - [-1.5 * W, 0]
        - { point: [10 * W, 0], name: outlet }
        - [10 * W, W]
        - [W, W]
        - { point: [W, 2.5 * W], name: side }
        - [0, 2.5 * W]
        - [0, W]
        - { point: [-1.5 * W, W], name: main }
    size: W / n

fluids:
  - { name: water, density: 998 kg/m^3, dynamicViscosity: 1.0e-3 Pa s }
  - { name: oil, density: 930 kg/m^3, dynamicViscosity: 0.01 Pa s }
surfaceTension: 0.005 N/m

boundaries:
  main: { type: inlet, flowRate: U * W, fraction: 0 }
  side: { type: inlet, flowRate: V * W, fraction: 1 }
  outlet: { type: outlet }
  walls: { type: wall, contactAngle: 160 } # through the water: the oil wets them

initial:
  fraction: y > 1.2 * W # where the first fluid is

time: { end: 0.17 s, outputInterval: 2.5 ms }

output:
  - { path: t-junction.html, animation: true } # open it in a browser
  - t-junction.png
  - { path: t-junction.csv, table: history }
