import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Cache } from "../../src/runner/cli/compile/cache.js";
import { compile } from "../../src/runner/cli/compile/compile.js";
import { tasks } from "./runner.js";

/** `made(name, ...texts)` prints a name, and writes the file of that name. */
const HELPERS = `const read = (file) => fs.readFileSync(file, "utf8").trim();
  const made = (file, ...texts) => {
    console.log(file);
    fs.mkdirSync(file.replace(/[^/]*$/, "."), { recursive: true });
    fs.writeFileSync(file, texts.join(" "));
  };`;

/** A project whose task class has these members. `above` is code before the class. */
export function builder(members, files = {}, above = "") {
  const project = tasks(`${HELPERS}\n${above}\nexport default class extends Tasks {\n${members}\n}`, files);
  const { cwd } = project;
  let compiling: Promise<unknown> | undefined;
  /** Before the first run, this process compiles the task file as the runner would, which saves starting esbuild again. */
  const compiled =
    (run) =>
    async (...all) => {
      compiling ??= compile(join(cwd, "Thrudfile.ts"), new Cache(join(cwd, ".thrud/cache"))).catch(() => {});
      await compiling;
      return run(...all);
    };
  const read = (name) => readFileSync(join(cwd, name), "utf8").trim();
  return {
    ...project,
    thrud: compiled(project.thrud),
    said: compiled(project.said),
    read,
    has: (name) => existsSync(join(cwd, name)),
  };
}
