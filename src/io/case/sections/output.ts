import { EntryError, isRecord } from "../../../check.ts";
import {
  checkAnimationNames,
  checkOptionNames,
  outputFormat,
  TABLE_OPTIONS,
  type TableName,
} from "../../output/options.ts";
import type { WriteOptions } from "../../output/write.ts";
import { point, positive, quantity, vector, wholeNumber } from "../numbers.ts";
import {
  blame,
  described,
  either,
  filePath,
  flag,
  keyword,
  list,
  mismatch,
  object,
  oneOrMore,
  refined,
  type Shape,
  text,
} from "../shape.ts";

/** The arguments of `flow.write`. */
export interface Output {
  readonly path: string;
  readonly options: WriteOptions;
  /** The options are then those of each frame. */
  readonly animation?: true;
}

export const SERIES = /\.pvd$/i;

export const probes = described(
  "Points at which to report the velocity, the pressure and any other field.",
  list(point),
);

const path = described("Relative to the case file. Its extension chooses the format.", filePath);
const coordinate = quantity("length");
const direction = vector(quantity("pure number"));
const range = (end: Shape<number>) =>
  refined(list(end, 2, 2), ([low, high]): [number, number] => [low, high]);
const isFlag = (value: unknown) =>
  typeof value === "boolean" || /^(true|false|yes|no|on|off)$/i.test(typeof value === "string" ? value : "");

const FIELDS = [
  ...["speed", "pressure", "vorticity", "streamFunction", "kinematicViscosity", "shearRate"],
  ...["velocity", "vorticity"].flatMap((name) => [..."XYZ"].map((axis) => name + axis)),
];

/** In another flow, a scalar may have one of these names. */
const GAS_FIELDS = ["mach", "density", "temperature", "fraction", "schlieren", "pressureCoefficient"];

/** One of a flow's own, in any case, or a name that is checked once the problem's fields are known. */
const field: Shape<string> = {
  schema: {
    anyOf: [{ enum: [...FIELDS, ...GAS_FIELDS] }, { type: "string", description: "A scalar's name." }],
  },
  read(value, path, scope) {
    if (typeof value !== "string") throw mismatch("the name of a field", value, path);
    const more = scope.isGas ? GAS_FIELDS : scope.names?.includes("fraction") ? ["fraction"] : [];
    const own = [...FIELDS, ...more];
    return own.find((name) => name.toLowerCase() === value.trim().toLowerCase()) ?? value.trim();
  },
};

const plane = refined(
  object({ x: coordinate, y: coordinate, z: coordinate, point, normal: direction }),
  (given) => given as WriteOptions["slice"],
);

const PICTURE = {
  field,
  label: text,
  title: text,
  range: range(quantity()),
  colours: keyword(["viridis", "diverging", "grey", "blue", "blackWhite"]),
  shading: keyword(["smooth", "flat"]),
  streamlines: either(isFlag, flag, quantity("pure number")),
  contours: described(
    "Level lines: at most this many, or at these values.",
    either(Array.isArray, list(quantity()), wholeNumber(0)),
  ),
  mesh: flag,
  view: object({ x: range(quantity()), y: range(quantity()) }),
  slice: plane,
  width: wholeNumber(),
};

const REFERENCE = {
  speed: described("In a gas, the free stream's by default.", positive("velocity")),
  length: positive("length"),
  area: positive("area"),
  direction,
  liftDirection: direction,
  centre: point,
  pressure: quantity("pressure"),
};

export const coefficients = described(
  "Asks for the coefficients of drag, lift and moment.",
  object({ boundary: described("Default: all the walls together.", oneOrMore(text)), ...REFERENCE }, [
    "length",
  ]),
);

const TABLE = {
  table: keyword(Object.keys(TABLE_OPTIONS) as TableName[]),
  from: point,
  to: point,
  count: wholeNumber(),
  boundary: oneOrMore(text),
  section: described("In 3D, keeps the boundary's faces that this plane cuts.", plane),
  seeds: list(point),
  reference: object(REFERENCE),
};

const series = object(
  {
    label: text,
    x: list(quantity()),
    y: list(quantity()),
    style: keyword(["line", "dashed", "markers", "both"]),
  },
  ["x", "y"],
);

const FIGURE = {
  ...PICTURE,
  ...TABLE,
  x: text,
  y: oneOrMore(text),
  log: keyword(["x", "y", "both", "none"]),
  reverse: keyword(["x", "y", "both", "none"]),
  compare: oneOrMore(series),
};

const animation = described(
  "Makes an .html file play a figure at each output time, in place of a report.",
  flag,
);

const entry = either(
  isRecord,
  object({ path, ...FIGURE, pictures: list(object(FIGURE)), probes, animation }, ["path"]),
  refined(path, (path) => ({ path })),
);

export const output: Shape<Output[]> = described(
  "Files to write: each is a path, or an object with a path and options.",
  oneOrMore(
    refined(entry, async ({ path, ...given }, at): Promise<Output> => {
      const { animation, ...options }: WriteOptions & { animation?: boolean } = given;
      if (animation) {
        if (!/\.html$/i.test(path)) throw new EntryError(at, "an animation's path must end in .html.");
        await blame(at, () => checkAnimationNames(options));
        return { path, options, animation };
      }
      if (!SERIES.test(path)) await blame(at, () => checkOptionNames(outputFormat(path), options));
      else if (Object.keys(options).length > 0) throw new EntryError(at, "a .pvd series takes no options.");
      return { path, options };
    }),
  ),
);
