// What a subcommand is, and how its arguments are read.

import { show, suggest } from "../check.ts";
import { ConvergenceError, InputError, MemoryError } from "../errors.ts";

export const Exit = { success: 0, notConverged: 1, badInput: 2, internalError: 3 } as const;

/** Standard output and standard error, a line at a time, and standard input. */
export interface Terminal {
  input(): AsyncIterable<Uint8Array>;
  out(line: string): void;
  err(line: string): void;
  /** Shows a line on standard error that the next replaces. Only a real terminal can. */
  status?(line: string): void;
}

/** Stands in place of a case's path. */
export const STANDARD_INPUT = "-";

/** A signal stopped the command. */
export class Interruption extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export interface Flag {
  /** What the help calls its value, if it takes one. */
  readonly value?: string;
  readonly help: string;
}

/** The flags that were given, each with its values in order. */
export type Flags = ReadonlyMap<string, readonly string[]>;

export interface Command {
  /** As the help shows them. Those in brackets are optional. */
  readonly operands: readonly string[];
  readonly help: string;
  readonly flags: Readonly<Record<string, Flag>>;
  /** Gives the exit status. */
  run(operands: readonly string[], flags: Flags, terminal: Terminal): Promise<number>;
}

export function usage(name: string, command: Command): string {
  return ["fvlbm", name, ...command.operands].join(" ");
}

export function parseArguments(name: string, command: Command, words: readonly string[]) {
  const refuse = (fault: string) =>
    new InputError(`${fault}\nUsage: ${usage(name, command)}. "fvlbm ${name} --help" lists the options.`);
  const operands: string[] = [];
  const flags = new Map<string, string[]>();
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") operands.push(...rest.splice(0));
    else if (word === STANDARD_INPUT || !word.startsWith("-")) operands.push(word);
    else {
      const [flag, ...attached] = word.split("=");
      if (!Object.hasOwn(command.flags, flag)) {
        throw refuse(`Unknown option ${show(flag)}.${suggest(flag, Object.keys(command.flags))}`);
      }
      const wanted = command.flags[flag].value;
      const value = attached.length > 0 ? attached.join("=") : wanted && rest.shift();
      if (wanted && !value) throw refuse(`${flag} needs a value: ${flag} ${wanted}.`);
      if (!wanted && value !== undefined) throw refuse(`${flag} takes no value.`);
      flags.set(flag, [...(flags.get(flag) ?? []), value ?? ""]);
    }
  }
  const missing = command.operands[operands.length];
  if (missing && !missing.startsWith("[")) throw refuse(`${missing} is missing.`);
  const extra = operands[command.operands.length];
  if (extra !== undefined) throw refuse(`Unexpected ${show(extra)}.`);
  return { operands, flags };
}

/** The last value of a flag that takes a positive number. */
export function numberFlag(flags: Flags, flag: string, kind: "number" | "whole number"): number | undefined {
  const given = flags.get(flag)?.at(-1);
  if (given === undefined) return undefined;
  const value = Number(given);
  if (value > 0 && (kind === "number" ? Number.isFinite(value) : Number.isInteger(value))) return value;
  throw new InputError(`${flag} needs a positive ${kind}, but got ${show(given)}.`);
}

export const SET_FLAG: Flag = {
  value: "NAME=VALUE",
  help: "Give one of the case's parameters another value",
};

export function parameterFlags(flags: Flags): Record<string, string> {
  const settings = (flags.get("--set") ?? []).map((setting) => {
    const at = setting.indexOf("=");
    if (at < 1) throw new InputError(`--set needs NAME=VALUE, but got ${show(setting)}.`);
    return [setting.slice(0, at).trim(), setting.slice(at + 1)];
  });
  return Object.fromEntries(settings);
}

/** The exit status and the message for an error that ended a command. */
export function verdictOn(error: unknown): { status: number; message: string } {
  if (error instanceof Interruption) return { status: error.status, message: error.message };
  if (error instanceof ConvergenceError) return { status: Exit.notConverged, message: error.message };
  if (error instanceof InputError || error instanceof MemoryError)
    return { status: Exit.badInput, message: error.message };
  const trace = error instanceof Error ? error.stack : error;
  return { status: Exit.internalError, message: `an internal error, which is worth reporting:\n${trace}` };
}

/** A file of the installed package. The bundle lies two folders deep, as this file does. */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}
