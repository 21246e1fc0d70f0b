// The fluid, its boundaries and what drives it. `resolveProblem` checks how they fit the mesh.

import type { BoundaryCondition } from "../../../flow/problem.ts";
import { BOUNDARY_KEYS, type BoundaryType, PROFILES } from "../../../input/conditions.ts";
import { expression, positive, varying, vector } from "../numbers.ts";
import { described, dictionary, flag, keyword, object, refined, type Shape, text } from "../shape.ts";

const velocity = described("One number or expression to a component.", vector(varying("velocity")));
const pressure = described("Gauge pressure.", varying("pressure"));

const RATE_KINDS = { 2: "flow rate per unit depth", 3: "flow rate" } as const;

const flowRate: Shape<number | string> = {
  schema: varying().schema,
  read: (given, path, scope) =>
    varying(scope.dimension && RATE_KINDS[scope.dimension]).read(given, path, scope),
};

export const fluid = described(
  "A Newtonian fluid of constant density.",
  object(
    {
      kinematicViscosity: positive("kinematic viscosity"),
      density: described("Default 1.", positive("density")),
    },
    ["kinematicViscosity"],
  ),
);

const condition = object(
  {
    type: keyword(Object.keys(BOUNDARY_KEYS) as BoundaryType[]),
    velocity,
    speed: described("An inlet's speed along the inward normal.", varying("velocity")),
    flowRate: described("The volume rate into an inlet or a periodic side; per unit depth in 2D.", flowRate),
    profile: described("Of an inlet's flow rate. Default: developed.", keyword(PROFILES)),
    pressure,
    totalPressure: described("That of the reservoir at rest from which an inlet draws.", varying("pressure")),
    hydrostatic: described(
      "The pressure holds at the centroid, and varies with the body force from there.",
      flag,
    ),
    with: described("The periodic partner's name.", text),
    where: described('A test on face centres, such as "x < 0.01", that defines this boundary.', expression),
  },
  ["type"],
);

export const boundaries = described(
  'Conditions by name in the mesh. "*" covers the boundaries that no other key does.',
  dictionary(refined(condition, (entry) => entry as BoundaryCondition)),
);

export const acceleration = described("A body force per unit mass.", vector(varying("acceleration")));

export const initial = described("The flow to start from. Default: rest.", object({ velocity, pressure }));
