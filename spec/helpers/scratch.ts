import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url)).replace(/\/$/, "");

/** A folder that all spec files of a run share. */
export const shared = (name) => join(process.env.SPEC_ROOT, name);

/** A new folder holding these files. A file that starts with #! can be run. */
export function scratch(files = {}) {
  return write(mkdtempSync(shared("s-")), files);
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const mode = typeof content === "string" && content.startsWith("#!") ? 0o755 : 0o644;
    writeFileSync(join(folder, name), content, { mode });
  }
  return folder;
}

/** Makes a package importable: by default, one that this repository has installed. */
export function link(folder, name, target = join(repository, "node_modules", name)) {
  mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
  symlinkSync(target, join(folder, "node_modules", name));
}

/** A scratch folder in which thrud can be imported. */
export function project(files = {}) {
  const folder = scratch({ "package.json": '{ "type": "module" }', ...files });
  link(folder, "thrud", repository);
  link(folder, "@types");
  return folder;
}

/** A project holding a copy of one of the examples. */
export function example(name) {
  const folder = project();
  const filter = (source) => !/\/(node_modules|installed|build|dist|\.thrud)$/.test(source);
  cpSync(join(repository, "examples", name), folder, { recursive: true, filter });
  return folder;
}
