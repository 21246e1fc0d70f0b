// A checkpoint of a solve whose mesh follows its fronts. It is for the user's mesh, and its set-up names the tree on which its
// states lie: the number of levels, a colon, and the tree's code.
import type { CellTree } from "../../mesh/tree/tree.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { Task } from "../prepare.ts";
import type { CheckpointFile } from "./file.ts";

export const statedMesh = ({ refined, problem }: Task): Mesh => refined?.tree.roots.base ?? problem.mesh;

/** For the set-up. */
export const treeEntry = (tree: CellTree | undefined): Record<string, string> =>
  tree ? { tree: `${tree.roots.depth}:${tree.code}` } : {};

/** The task on the mesh that the file's states lie on. */
export async function resumedTask(task: Task, file: CheckpointFile): Promise<Task> {
  if (!file.saved) return task;
  const [[depth, code = ""], roots] = [(file.saved.setup.tree ?? "0").split(":"), task.refined?.tree.roots];
  if (Number(depth) !== (roots?.depth ?? 0)) {
    const entry = depth === "0" ? 'no "refineInterface"' : `"refineInterface": ${depth}`;
    throw file.refuse(`it is from a run with ${entry}`);
  }
  if (!roots) return task;
  const tree = (await import("../../mesh/tree/tree.ts")).treeFromCode(roots, code);
  if (!tree) throw file.refuse("its refinement does not fit the mesh and its periodic boundaries");
  return (await import("../remesh/move.ts")).taskOn(task, tree);
}
