import fs from "node:fs";
import { dirname } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { writeAtomically } from "../../src/files/atomic.ts";
import { save } from "../cases/support.ts";

afterEach(() => {
  vi.restoreAllMocks();
});

const refusal = (code) => Object.assign(new Error(code), { code });

it.skipIf(process.platform === "win32").each([0o600, 0o664, 0o666, 0o775])(
  "an overwritten file keeps the mode %d, whatever the umask",
  async (mode) => {
    const path = save("a.csv", "old");
    fs.chmodSync(path, mode);
    await writeAtomically(path, "new");
    expect([fs.readFileSync(path, "utf8"), fs.statSync(path).mode & 0o777]).toEqual(["new", mode]);
  },
);

it.skipIf(process.getuid?.() !== 0)("root leaves a user's file to that user", async () => {
  const path = save("a.csv", "old");
  fs.chownSync(path, 1234, 5678);
  await writeAtomically(path, "new");
  expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678 });
});

// Older releases of Node 20 hand the product a copy of the module, which a spy does not reach.
const spying = it.skipIf(!process.getBuiltinModule);

spying("a rename that is refused for a moment is tried again", async () => {
  const path = save("a.csv", "old");
  const rename = vi.spyOn(fs.promises, "rename");
  for (const code of ["EPERM", "EBUSY", "EACCES"]) rename.mockRejectedValueOnce(refusal(code));
  await writeAtomically(path, "new");
  expect([fs.readFileSync(path, "utf8"), rename.mock.calls.length]).toEqual(["new", 4]);
});

spying.each([
  ["EBUSY", /holds it open/, 9],
  ["ENOSPC", /disk is full/, 1],
])("a lasting %s leaves the old file, and nothing else", async (code, message, tries) => {
  const path = save("a.csv", "old");
  vi.spyOn(globalThis, "setTimeout").mockImplementation(setImmediate);
  const rename = vi.spyOn(fs.promises, "rename").mockRejectedValue(refusal(code));
  await expect(writeAtomically(path, "new")).rejects.toThrow(message);
  expect(rename).toHaveBeenCalledTimes(tries);
  expect([fs.readFileSync(path, "utf8"), fs.readdirSync(dirname(path))]).toEqual(["old", ["a.csv"]]);
});
