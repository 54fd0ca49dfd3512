import { createRequire } from "node:module";
import { isFile } from "../../../support/system/files.js";
import { fs, orElse, path } from "../../../support/system/node.js";
import { foldersUp } from "../../../support/system/places.js";
import { type DependencyStamps, stampOf } from "./cache.js";
import { candidateFiles } from "./spellings.js";

/**
 * Collects every path that affects how a task file compiles, including paths where a new file would change the result.
 */
export class CompileInputs {
  readonly stamps: DependencyStamps = new Map();

  /**
   * Records a file, and returns whether it exists. The first stamp is kept, so the next run notices an edit made while
   * compiling.
   */
  file(file: string): boolean {
    const stamp = this.stamps.get(file) ?? stampOf(file);
    this.stamps.set(file, stamp);
    return stamp !== "";
  }

  source(source: string): void {
    this.file(source);
    for (const folder of foldersUp(path.dirname(source))) this.tsconfig(path.join(folder, "tsconfig.json"));
  }

  /**
   * Records the paths that decide which file an import resolves to, including links and `exports` or `imports` maps.
   */
  import(name: string, from: string): void {
    const folders = [...foldersUp(from)];
    if (name.startsWith(".") || path.isAbsolute(name)) {
      candidateFiles(path.resolve(from, name)).some((file) => this.file(file) && isFile(file));
      return;
    }
    folders.some((folder) => this.file(path.join(folder, "package.json")));
    const packageName = /^(?:@[^/]+\/)?[^/#][^/]*/.exec(name)?.[0];
    const places = packageName ? folders.map((folder) => path.join(folder, "node_modules", packageName)) : [];
    const found = places.find((place) => this.file(place));
    if (found) this.file(path.join(found, "package.json"));
  }

  private tsconfig(file: string): void {
    if (this.stamps.has(file) || !this.file(file)) return;
    const text = orElse("", () => fs.readFileSync(file, "utf8"));
    const bases = /"extends"\s*:\s*("[^"]*"|\[[^\]]*\])/.exec(text)?.[1] ?? "";
    for (const [, name = ""] of bases.matchAll(/"([^"]*)"/g)) {
      const places = [name, `${name}/tsconfig.json`].map((spelling) =>
        orElse("", () => createRequire(file).resolve(spelling)),
      );
      const base = places.find((place) => place.endsWith(".json"));
      if (base) this.tsconfig(base);
      this.import(name, path.dirname(file));
    }
  }
}
