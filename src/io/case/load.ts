// From a file's bytes to a document, whichever editor saved it.
import { InputError } from "../../errors.ts";
import { nodeModule } from "../../platform.ts";
import { buildDocument, type CaseDocument } from "./document.ts";
import { parseJson } from "./json.ts";

const MEBIBYTE = 2 ** 20;
/** Far above any case, and small enough to parse in a few seconds. YAML's parser is much the slower. */
export const MAX_BYTES = 16 * MEBIBYTE;
const MAX_YAML_LENGTH = MEBIBYTE;

export const CASE_EXTENSION = /\.(jsonc?|ya?ml)$/i;
export const YAML_EXTENSION = /\.ya?ml$/i;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

export const tooLong = (name: string) =>
  new InputError(`${name}: a case file may hold at most ${MAX_BYTES / MEBIBYTE} MiB.`);

/** Reads in pieces and stops past the limit, since a pipe does not tell its size. */
async function readBytes(path: string): Promise<Uint8Array> {
  const fs = await nodeModule("fs");
  const pieces: Uint8Array[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, "r");
    for (let total = 0; total <= MAX_BYTES; ) {
      const piece = new Uint8Array(MEBIBYTE / 16);
      const length = fs.readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.slice(0, length));
      total += length;
    }
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new InputError(`Cannot read the case "${path}": ${CAUSES[code] ?? message}.`, { cause });
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
  throw tooLong(path);
}

/** UTF-16 shows in its byte-order mark, or in the zero byte of the first character, which is ASCII. */
function decode(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0)
    return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0)
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}

export async function loadDocument(path: string): Promise<CaseDocument> {
  return parseDocument(path, await readBytes(path));
}

/** Unless the format is stated, the extension of `path` tells it, or else the first character does. */
export async function parseDocument(path: string, bytes: Uint8Array, format?: "json"): Promise<CaseDocument> {
  const text = decode(bytes).replace(/\r\n?/g, "\n");
  const start = text.trimStart();
  if (start === "")
    throw new InputError(`${path}: the file is empty. "fvlbm init" writes a case to start from.`);
  if (text.includes("\0") || /^(\$MeshFormat|NDIME|# vtk|<\?xml|<VTKFile)/.test(start)) {
    throw new InputError(
      `${path}: this is not a case in JSON or YAML. If it is a mesh, name it in a case's "mesh".`,
    );
  }
  const isYaml = CASE_EXTENSION.test(path) ? YAML_EXTENSION.test(path) : !/^[{/]/.test(start);
  if (format || !isYaml) return buildDocument(path, text, (builder) => parseJson(text, builder));
  if (text.length > MAX_YAML_LENGTH) {
    throw new InputError(
      `${path}: a YAML case may hold at most ${MAX_YAML_LENGTH / MEBIBYTE} MiB. JSON takes more.`,
    );
  }
  const { parseYaml } = await import("./yaml.ts");
  // Text from a web page has no-break spaces, which YAML takes for letters.
  const plain = text.replace(/(?<=^|[:,-])[ \u00a0]+/gm, (blanks) => " ".repeat(blanks.length));
  return buildDocument(path, plain, (builder) => parseYaml(plain, builder));
}
