import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { repository } from "./scratch.js";

/** The commits that have been released, by version. */
export const RELEASES = { "0.1": "4ec75ba", "0.2": "35cc035" };

/** Whether the specs that need the releases must be skipped, as in a shallow clone. */
export function lacksReleases() {
  const isThere = (commit) => spawnSync("git", ["cat-file", "-e", commit], { cwd: repository }).status === 0;
  if (Object.values(RELEASES).every(isThere)) return false;
  console.warn("Skipping the specs that need the released commits, which this checkout does not have.");
  return true;
}

/** The folder of a released thrud. It is built from git's history once, and kept in node_modules/.cache. */
export function release(version) {
  const cache = join(repository, "node_modules/.cache/releases");
  const folder = join(cache, RELEASES[version]);
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, "draft-"));
  const steps = `git archive "$1" | tar -x -C "$2" && cd "$2" && ln -s "$3/node_modules" . && node scripts/build.js
    rm -r node_modules src spec examples && test -e dist/index.js`;
  execFileSync("sh", ["-ec", steps, "-", RELEASES[version], draft, repository], { cwd: repository, stdio: "pipe" });
  try {
    renameSync(draft, folder);
  } catch {
    // Another spec file has built it meanwhile.
    rmSync(draft, { recursive: true });
  }
  return folder;
}
