import { PnpmTool, YarnTool } from "@manypkg/tools";
import { CommandError } from "../../core/errors/index.js";
import { isFile } from "../../support/system/files.js";
import { fs, orElse, path } from "../../support/system/node.js";
import { foldersUp } from "../../support/system/places.js";
import { echoPath, messageOf, quote } from "../../support/text/escape.js";
import { isPnpmRoot, isWorkspaceRoot, PNPM_FILE } from "./root.js";
import type { Manifest, WorkspacePackage } from "./types.js";

const LOCK_FILES = ["package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

export interface Workspace {
  /** The absolute path of the workspace's folder. */
  readonly root: string;
  readonly packages: readonly WorkspacePackage[];
  /** The absolute paths of the lock files that exist. */
  readonly lockFiles: readonly string[];
}

/** Finds the workspace that a folder is in. */
export function discover(start: string): Workspace {
  const root = [...foldersUp(start)].find(isWorkspaceRoot);
  if (!root) {
    const remedy = `List the packages under "workspaces" in package.json, or under "packages" in ${PNPM_FILE}.`;
    throw new CommandError(`packages() finds no workspace in ${echoPath(start)} or above\n  ${remedy}`);
  }
  const packages = manifestsIn(root).map(({ dir, packageJson }): WorkspacePackage => {
    const manifest = packageJson as unknown as Manifest;
    return Object.freeze({
      name: typeof manifest.name === "string" && manifest.name ? manifest.name : path.basename(dir),
      dir,
      manifest,
    });
  });
  checkNames(packages);
  return { root, packages, lockFiles: LOCK_FILES.map((name) => path.join(root, name)).filter(isFile) };
}

/** The library's own choice of a tool goes by the lock file, which a new workspace lacks. Yarn's reads npm's and Bun's too. */
function manifestsIn(root: string) {
  try {
    return (isPnpmRoot(root) ? PnpmTool : YarnTool).getPackagesSync(root).packages;
  } catch (error) {
    const culprit = error instanceof SyntaxError ? brokenManifestBelow(root) : undefined;
    const what = culprit ? echoPath(culprit) : `the workspace in ${echoPath(root)}`;
    throw new CommandError(`cannot read ${what}: ${messageOf(error)}`, { cause: error });
  }
}

/** The library does not say which file it could not parse. */
function brokenManifestBelow(root: string): string | undefined {
  const folders = [root];
  for (const folder of folders) {
    for (const entry of orElse([], () => fs.readdirSync(folder, { withFileTypes: true }))) {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) folders.push(file);
      if (entry.name === "package.json" && !orElse(null, () => JSON.parse(fs.readFileSync(file, "utf8")))) return file;
    }
  }
  return undefined;
}

function checkNames(packages: readonly WorkspacePackage[]): void {
  const dirs = new Map<string, string>();
  for (const { manifest, dir } of packages) {
    const other = manifest.name ? dirs.get(manifest.name) : undefined;
    if (other)
      throw new CommandError(
        `${echoPath(other)} and ${echoPath(dir)} are both named ${quote(manifest.name as string)}\n  Rename one.`,
      );
    dirs.set(manifest.name as string, dir);
  }
}
