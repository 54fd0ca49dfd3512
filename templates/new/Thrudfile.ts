import { readdirSync } from "node:fs";
import { build } from "esbuild";
import { command, desc } from "thrud";
import { needs, shell, Tasks } from "thrud/tasks";

@command("tasks", { default: "test" })
@shell({ strict: true })
export default class extends Tasks {
  @command("check")
  @desc("Check the types")
  async check() {
    await this.sh`tsc`;
  }

  @command("test")
  @desc("Run the specs")
  @needs("check")
  async test() {
    const names = readdirSync("spec", { encoding: "utf8", recursive: true });
    const specs = names.filter((name) => name.endsWith(".spec.ts")).map((name) => `spec/${name}`);
    await this.sh`node --import tsx --test ${specs}`;
  }

  @command("build")
  @desc("Bundle the program into one file")
  @needs("check")
  async build() {
    await build({
      entryPoints: ["src/main.ts"],
      outfile: "dist/main.cjs",
      bundle: true,
      minify: true,
      platform: "node",
      target: "node20",
      // CommonJS starts sooner than an ES module, but has no import.meta of its own.
      format: "cjs",
      define: { "import.meta.url": "__url", "import.meta.dirname": "__dirname", "import.meta.filename": "__filename" },
      banner: { js: '"use strict";const __url=require("node:url").pathToFileURL(__filename).href;' },
    });
  }
}
