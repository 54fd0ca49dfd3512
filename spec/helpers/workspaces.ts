import { join } from "node:path";
import { tasks } from "./runner.js";

export const BUILD = `@command("build") @needs("^build") @inputs(".") @outputs("dist", { clean: "all" })
  build() { return this.script("build"); }`;

/** A package whose build script copies `src` to `dist`, and prints the package's name. */
export function member(folder, manifest = {}) {
  const scripts = { build: "cp -r src dist && echo $npm_package_name" };
  const name = `@acme/${folder.replace(/.*\//, "")}`;
  return {
    [`${folder}/package.json`]: JSON.stringify({ name, version: "1.0.0", scripts, ...manifest }),
    [`${folder}/src/index`]: folder,
  };
}

export const on = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [`@acme/${name}`, "*"])) });

/** `web` depends on `ui`, which depends on `core`. `docs` stands alone. */
export const MEMBERS = {
  ...member("packages/core"),
  ...member("packages/ui", on("core")),
  ...member("packages/web", on("ui")),
  ...member("packages/docs"),
};

/** A workspace whose packages have the tasks `members`. `root` holds the root's own tasks. */
export function workspace({ members = BUILD, files = MEMBERS, above = "", overrides = "{}", root = "" } = {}) {
  const project = tasks(
    `import { PackageTasks, packages } from "thrud/workspace";
    class Package extends PackageTasks { ${members} }
    ${above}
    @command("tasks", { subcommands: [packages(Package, ${overrides})] })
    export default class extends Tasks { ${root} }`,
    { "package.json": '{ "type": "module", "workspaces": ["packages/**"] }', ...files },
  );
  /** The short names that the build scripts of a run print. */
  const built = async (line = "build", settings = {}) =>
    (await project.said(line, settings)).map((name) => name.replace("@acme/", "")).join(" ");
  return { ...project, built, at: (folder) => join(project.cwd, folder) };
}
