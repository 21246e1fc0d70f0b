// The names that a user may give a scalar.
import { EntryError, type Path, show } from "../check.ts";

/** What samples, tables and pictures put beside a solution's own fields, or treat in a way of its own. */
const TAKEN = [
  /^(point|[xyz]|distance|volume|boundary|piece|area)$/,
  /^(speed|pressure|shear|streamFunction|pressureCoefficient|frictionCoefficient)$/,
  /^(normal|velocity|vorticity|shearStress)(_[xyz]|[XYZ])?$/,
  /PerArea(_[xyz])?$/,
];

export function checkFieldName(name: string, path: Path): void {
  if (TAKEN.some((pattern) => pattern.test(name)))
    throw new EntryError(path, `${show(name)} already has a meaning in the results. Choose another name.`);
}
