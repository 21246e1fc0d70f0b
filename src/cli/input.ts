// Cases that come through standard input.
import { MAX_BYTES, parseDocument, tooLong } from "../io/case/load.ts";
import { type CaseFile, caseFile, type MeshMaker, openCase } from "../io/case/read.ts";
import { STANDARD_INPUT, type Terminal } from "./command.ts";

const NAME = "standard input";

const NEWLINE = 10;

export async function openOperand(path: string, terminal: Terminal, make?: MeshMaker): Promise<CaseFile> {
  if (path !== STANDARD_INPUT) return openCase(path, make);
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of terminal.input()) {
    length += piece.length;
    if (length > MAX_BYTES) throw tooLong(NAME);
    pieces.push(piece);
  }
  return caseFile(await parseDocument(NAME, Buffer.concat(pieces)), undefined, make);
}

/** A line that is too long for a case is not stored, and comes as `undefined`. The last may lack its newline. */
export async function* linesOf(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array | undefined> {
  let pieces: Uint8Array[] = [];
  let length = 0;
  const add = (piece: Uint8Array) => {
    length += piece.length;
    if (length <= MAX_BYTES) pieces.push(piece);
  };
  const take = () => {
    const line = length <= MAX_BYTES ? Buffer.concat(pieces) : undefined;
    [pieces, length] = [[], 0];
    return line;
  };
  for await (let rest of input) {
    for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
      add(rest.subarray(0, end));
      yield take();
      rest = rest.subarray(end + 1);
    }
    add(rest);
  }
  if (length > 0) yield take();
}
