import { InputError } from "../../errors.ts";
import { asUtf8 } from "../../files/read.ts";
import { concatenate } from "./concatenate.ts";
import { MAX_FILE_BYTES, MAX_GZIP_RATIO } from "./limits.ts";

/** A small file may compress by any ratio. */
const SMALL_FILE_BYTES = 2 ** 24;

/** Undoes a file's compression and its text encoding. */
export async function unpack(stored: Uint8Array): Promise<Uint8Array> {
  const gzipped = stored[0] === 0x1f && stored[1] === 0x8b;
  const limit = Math.min(MAX_FILE_BYTES, SMALL_FILE_BYTES + MAX_GZIP_RATIO * stored.length);
  return asUtf8(gzipped ? await inflate(stored, "gzip", limit) : stored);
}

/** Decompresses at most `limit` bytes, with the streams that Node and browsers both have. */
export async function inflate(bytes: Uint8Array, format: "gzip" | "deflate", limit: number) {
  const { readable, writable } = new DecompressionStream(format);
  const writer = writable.getWriter();
  // The reader sees every failure, so the writer's copy of it is dropped.
  Promise.all([writer.write(new Uint8Array(bytes)), writer.close()]).catch(() => {});
  const reader = readable.getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; ; ) {
    const { value } = await reader.read().catch(() => {
      throw new InputError("the compressed data is truncated or damaged.");
    });
    if (!value) return concatenate(chunks, Uint8Array);
    chunks.push(value);
    size += value.length;
    if (size > limit) {
      await reader.cancel().catch(() => {});
      throw new InputError(`${bytes.length} compressed bytes expand to more than the limit of ${limit}.`);
    }
  }
}
