// The entries of a flow. problem.ts has their types.
import { EntryError, type Path, showNames } from "../../check.ts";
import type { Boundary as AnyBoundary } from "../../input/patches.ts";
import type { Declaration } from "../declaration.ts";

const velocity = {
  kind: "vector",
  unit: "velocity",
  help: "One number or expression to a component.",
} as const;
const pressure = { kind: "scalar", unit: "pressure", help: "Gauge pressure." } as const;

const fluid = {
  kinematicViscosity: { kind: "positive", unit: "kinematic viscosity", required: true },
  density: { kind: "positive", unit: "density", default: 1 },
} as const;

const conditions = {
  velocity,
  speed: { kind: "scalar", unit: "velocity", help: "An inlet's speed along the inward normal." },
  flowRate: { kind: "rate", help: "The volume rate into an inlet or a periodic side; per unit depth in 2D." },
  profile: {
    kind: "word",
    words: ["developed", "uniform"],
    help: "Of an inlet's flow rate. Default: developed.",
  },
  pressure,
  totalPressure: { ...pressure, help: "That of the reservoir at rest from which an inlet draws." },
  hydrostatic: {
    kind: "flag",
    help: "The pressure holds at the centroid, and varies with the body force from there.",
  },
} as const;

export type Boundary = AnyBoundary<typeof conditions>;

/** Static or total. */
export const pressureOf = ({ pressure, totalPressure }: Boundary["condition"]) => pressure ?? totalPressure;

/** An inlet takes exactly one of these. */
const INLET_DRIVES = ["velocity", "speed", "flowRate", "pressure", "totalPressure"];

function check(type: string, entry: Record<string, unknown>, path: Path): void {
  const drives = INLET_DRIVES.filter((key) => entry[key] !== undefined);
  if (type === "inlet" && drives.length !== 1) {
    const several = drives.length > 1 ? `, but not both "${drives[0]}" and "${drives[1]}"` : "";
    throw new EntryError(path, `an inlet needs one of ${showNames(INLET_DRIVES)}${several}.`);
  }
  if (entry.hydrostatic === true && type === "inlet" && (entry.pressure ?? entry.totalPressure) === undefined)
    throw new EntryError(
      [...path, "hydrostatic"],
      'applies only to an inlet that has a "pressure" or a "totalPressure".',
    );
  if (entry.profile !== undefined && entry.flowRate === undefined)
    throw new EntryError([...path, "profile"], 'applies only to an inlet that has a "flowRate".');
  if (type === "farfield" && entry.velocity === undefined)
    throw new EntryError(path, 'a farfield needs a "velocity".');
}

export const incompressible = {
  name: "incompressible",
  key: "fluid",
  subject: "flow",
  entries: {
    fluid: { kind: "group", entries: fluid, required: true, help: "A Newtonian fluid of constant density." },
    acceleration: { kind: "vector", unit: "acceleration", help: "A body force per unit mass." },
  },
  initial: { velocity, pressure },
  conditions: {
    entries: conditions,
    types: {
      wall: ["velocity"],
      inlet: [...INLET_DRIVES, "profile", "hydrostatic"],
      outlet: ["pressure", "hydrostatic"],
      slip: [],
      symmetry: [],
      farfield: ["velocity", "pressure", "hydrostatic"],
      periodic: ["with", "flowRate"],
    },
    check,
  },
} as const satisfies Declaration;
