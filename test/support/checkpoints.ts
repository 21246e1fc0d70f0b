import { copyFileSync } from "node:fs";
import { freshPath } from "../cases/support.ts";
import { inRepository } from "./install.ts";

/** The option that resumes from a copy of a stored checkpoint. */
export function resumingFrom(name) {
  const path = freshPath(name);
  copyFileSync(inRepository(`test/fixtures/checkpoints/${name}.checkpoint`), path);
  return { path, resume: true };
}
