// Writes a file so that a reader, or a crash, sees either the old contents or the new.
import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { InputError } from "../errors.ts";
import { isNode, nodeModule } from "../platform.ts";

const CAUSES: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program holds it open",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is a file, not a folder",
  EEXIST: "part of the path is a file, not a folder",
  ENOENT: "its folder cannot be made",
  ENAMETOOLONG: "the name is too long",
};

/** What Windows, or a share of its files, answers while a virus scanner or a viewer holds the file open. */
const HELD_OPEN = ["EPERM", "EACCES", "EBUSY"];

/** Milliseconds before each further try: 2.5 s in all. */
const PAUSES = [10, 20, 40, 80, 160, 320, 640, 1280];

async function rename(from: string, to: string): Promise<void> {
  const fs = await nodeModule("fs/promises");
  for (const pause of PAUSES) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      if (!HELD_OPEN.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
  return fs.rename(from, to);
}

/** As far as is allowed: only root can give a file away, and some file systems have no owners or modes. */
async function copyPermissions(file: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  await file
    .chown(uid, gid)
    .catch(() => file.chown(-1, gid))
    .catch(() => {});
  // The umask has cut down the mode that the file was opened with.
  await file.chmod(mode).catch(() => {});
}

async function replace(path: string, data: string | Uint8Array): Promise<void> {
  const [fs, { dirname, join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const existing = await fs.stat(path).catch(() => undefined);
  // A pipe or a device cannot be replaced, and a folder gives its own error.
  if (existing && !existing.isFile()) return fs.writeFile(path, data);
  const target = existing ? await fs.realpath(path) : path;
  if (existing) await fs.access(target, fs.constants.W_OK);
  else await fs.mkdir(dirname(target), { recursive: true });
  const temporary = join(dirname(target), `.fvlbm-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const file = await fs.open(temporary, "wx", existing?.mode);
  try {
    try {
      await file.writeFile(data);
      if (existing) await copyPermissions(file, existing);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => {});
    throw error;
  }
}

function refuse(path: string, error: unknown): never {
  const { code = "", message } = error as NodeJS.ErrnoException;
  throw new InputError(`Cannot write "${path}": ${CAUSES[code] ?? message}.`, { cause: error });
}

/** Makes missing folders, follows a symbolic link, and keeps the permissions of a file that it replaces. */
export async function writeAtomically(path: string, data: string | Uint8Array): Promise<void> {
  if (!isNode) throw new InputError(`Cannot write "${path}": a browser has no file system.`);
  await replace(path, data).catch((error) => refuse(path, error));
}

/** A crash may leave a part of the text, but spoils nothing before it. */
export async function appendTo(path: string, text: string): Promise<void> {
  await (await nodeModule("fs/promises")).appendFile(path, text).catch((error) => refuse(path, error));
}

/** Why the file cannot be written, as far as can be told without writing it. */
export async function obstacle(path: string): Promise<string | undefined> {
  const [fs, { dirname }] = await Promise.all([nodeModule("fs"), nodeModule("path")]);
  let nearest = path;
  while (!fs.existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  try {
    const isFolder = fs.statSync(nearest).isDirectory();
    if (nearest === path && isFolder) return "it is a folder";
    if (nearest !== path && !isFolder) return `"${nearest}" is a file, not a folder`;
    fs.accessSync(nearest, fs.constants.W_OK);
    return undefined;
  } catch {
    return `"${nearest}" is not writable`;
  }
}
