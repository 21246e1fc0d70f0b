// The entry point for case files. Their reader is loaded on first use, since most scripts never need it.
import { checkRecord } from "../../check.ts";
import type { ParameterValues } from "./parameters.ts";
import type { Case } from "./types.ts";

export interface ReadCaseOptions {
  /** Values to use in place of those in the case's `parameters`. */
  parameters?: ParameterValues;
}

/** Reads and checks a case file in JSON or YAML, and builds its mesh. */
export async function readCase(path: string, options: ReadCaseOptions = {}): Promise<Case> {
  const { parameters = {} } = checkRecord(options, ["options"], ["parameters"]);
  const file = await (await import("./read.ts")).openCase(path);
  return file.build(checkRecord(parameters, ["options", "parameters"]) as ParameterValues);
}
