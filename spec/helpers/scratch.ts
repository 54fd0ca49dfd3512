import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const repository = fileURLToPath(new URL("../..", import.meta.url)).replace(/\/$/, "");

const made = [];
afterAll(() => {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A new folder holding these files. A file that starts with #! can be run. */
export function scratch(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "thrud-spec-")));
  made.push(folder);
  return write(folder, files);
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
