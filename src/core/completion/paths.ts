import type { Env } from "../../support/system/env.js";
import { isFolder } from "../../support/system/files.js";
import { fs, orElse, path } from "../../support/system/node.js";

/** Returns the files and folders that complete a partly typed path. A folder ends in a slash. */
export function pathsFor(word: string, cwd: string, { HOME = "~" }: Env): string[] {
  const typedFolder = word.slice(0, word.lastIndexOf("/") + 1);
  const start = word.slice(typedFolder.length);
  const folder = path.resolve(
    cwd,
    typedFolder.replace(/^~(?=\/)/, () => HOME),
  );
  return orElse([], () => fs.readdirSync(folder))
    .filter((name) => name.startsWith(start) && (start !== "" || !name.startsWith(".")))
    .map((name) => typedFolder + name + (isFolder(path.join(folder, name)) ? "/" : ""));
}
