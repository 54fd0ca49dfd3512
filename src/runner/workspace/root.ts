import { fs, orElse, path } from "../../support/system/node.js";

export const PNPM_FILE = "pnpm-workspace.yaml";

/** Whether a folder has a pnpm-workspace.yaml that lists packages. Such a file may hold only settings. */
export function isPnpmRoot(folder: string): boolean {
  return /^["']?packages["']?\s*:/m.test(textOf(folder, PNPM_FILE));
}

/** Whether a folder lists the packages of an npm, pnpm, Yarn or Bun workspace. */
export function isWorkspaceRoot(folder: string): boolean {
  return isPnpmRoot(folder) || orElse(false, () => Boolean(JSON.parse(textOf(folder, "package.json")).workspaces));
}

function textOf(folder: string, name: string): string {
  return orElse("", () => fs.readFileSync(path.join(folder, name), "utf8"));
}
