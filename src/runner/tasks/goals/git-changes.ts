import type { Env } from "../../../support/system/env.js";
import { childProcess, path } from "../../../support/system/node.js";
import { messageOf } from "../../../support/text/escape.js";

/**
 * Returns the absolute paths that differ from the merge base of `ref` and HEAD, uncommitted and untracked files
 * included. A renamed file counts by both its names, and a submodule by its folder. Throws if git cannot tell.
 */
export function changesSince(ref: string, cwd: string, env: Env): string[] {
  const git = (...args: string[]) => {
    const { error, status, stdout, stderr } = childProcess().spawnSync("git", args, {
      cwd,
      env,
      encoding: "utf8",
      maxBuffer: Infinity,
      windowsHide: true,
    });
    if (status === 0) return stdout;
    if (error) throw new Error(Object(error).code === "ENOENT" ? "git is not installed" : messageOf(error));
    throw new Error(stderr.trim().split("\n")[0] || "it has no commit in common with HEAD, as in a shallow clone");
  };
  const top = git("rev-parse", "--show-toplevel").replace(/\n$/, "");
  const base = git("merge-base", "--end-of-options", ref, "HEAD").trim();
  const changed = git("-C", top, "diff", "--name-only", "--no-renames", "--ignore-submodules=none", "-z", base, "--");
  const untracked = git("-C", top, "ls-files", "--others", "--exclude-standard", "-z");
  return (changed + untracked)
    .split("\0")
    .slice(0, -1)
    .map((name) => path.resolve(top, name));
}
