import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { BARE_ENV } from "./measure.js";

export const bench = dirname(fileURLToPath(import.meta.url));
export const out = join(bench, "out");
export const thrud = join(bench, "node_modules/thrud/bin/thrud.js");
const binOf = (name) => join(bench, "node_modules/.bin", name);
export const repository = join(bench, "..");

/** Writes files below out/, and gives the folder. */
export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(out, folder, name)), { recursive: true });
    writeFileSync(join(out, folder, name), text);
  }
  return join(out, folder);
}

/** Installs a build as a copy: a symbolic link would cost it look-ups that the peers do not pay. */
export function install(build, folder) {
  const installed = join(folder, "node_modules/thrud");
  const bin = join(folder, "node_modules/.bin/thrud");
  for (const old of [installed, bin]) rmSync(old, { recursive: true, force: true });
  for (const name of ["package.json", "bin", "dist", "templates"]) {
    cpSync(join(build, name), join(installed, name), { recursive: true });
  }
  // The peers bring other versions of its dependencies.
  symlinkSync(join(build, "node_modules"), join(installed, "node_modules"));
  mkdirSync(dirname(bin), { recursive: true });
  symlinkSync("../thrud/bin/thrud.js", bin);
}

export function prepare() {
  rmSync(out, { recursive: true, force: true });
  install(repository, bench);
  cpSync(join(bench, "apps"), out, { recursive: true });
  write("", { "empty.js": "", "print.js": 'console.log("done");' });
}

/** Compiles TypeScript files in out/ as docs/installing.md says to. */
export function compile(...files) {
  const compilerOptions = { target: "ES2022", module: "NodeNext", strict: true, types: ["node"], skipLibCheck: true };
  write("", { "tsconfig.json": JSON.stringify({ compilerOptions, files }) });
  execFileSync(process.execPath, [join(repository, "node_modules/typescript/bin/tsc"), "-p", out], {
    stdio: "inherit",
  });
}

/** The executables that OTHER_NODES lists, with commas between them, or else Node 24 and 26 from npm, installed into out/. */
export function otherNodes() {
  if (process.env.OTHER_NODES !== undefined)
    return process.env.OTHER_NODES.split(",")
      .filter(Boolean)
      .map((file) => resolve(file));
  const folder = write("nodes", { "package.json": "{}" });
  const majors = [24, 26];
  const wanted = majors.map((major) => `n${major}@npm:node-${process.platform}-${process.arch}@${major}`);
  execFileSync("npm", ["install", "--silent", "--no-bin-links", "--prefix", folder, ...wanted], { stdio: "inherit" });
  return majors.map((major) => join(folder, `node_modules/n${major}/bin/node`));
}

/** A case that runs a file of out/ with Node. */
export function node(name, file, args = [], expected = /^$/, cwd = out) {
  return { name, words: [process.execPath, file, ...args], expected, cwd };
}

/** A case that runs a package's program as npm would: by its entry in node_modules/.bin, which finds Node on PATH. */
export function installed(name, program, args, expected, cwd, variables = {}) {
  const env = { ...BARE_ENV, PATH: `${dirname(process.execPath)}:/usr/bin:/bin`, ...variables };
  return { name, words: [binOf(program), ...args], expected, cwd, env };
}

export const emptyNode = node("empty Node", "empty.js");
