import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { command } from "thrud";
import { FileGenerator } from "thrud/generate";
import { capture } from "thrud/testing";
import { lines, words } from "../../helpers/commands.js";
import { scratch } from "../../helpers/scratch.js";

/** All that is below a folder: a file as its text, a link as `-> target`, an empty folder as `{}`. */
export function treeOf(folder, encoding = "utf8") {
  const below = (name) => {
    const file = join(folder, name);
    const stats = lstatSync(file);
    if (stats.isSymbolicLink()) return [[name, `-> ${readlinkSync(file)}`]];
    if (stats.isFile()) return [[name, readFileSync(file, encoding)]];
    const names = readdirSync(file);
    return names.length || !name ? names.flatMap((child) => below(join(name, child))) : [[name, {}]];
  };
  return Object.fromEntries(below(""));
}

export const modeOf = (...parts) => lstatSync(join(...parts)).mode & 0o777;

/** Runs a generator, and adds its status lines and the tree that it left. */
export async function runIn(cwd, Generator, line = "", settings = {}) {
  const result = await capture(Generator, words(line), { cwd, ...settings });
  return { ...result, said: lines(result.stdout).map((text) => text.trim().replace("  ", " ")), tree: treeOf(cwd) };
}

/** A generator with this body, in a folder with these files. */
export function generator(body, files = {}) {
  @command("gen")
  class Generator extends FileGenerator {
    generate(files) {
      return body(files, this);
    }
  }
  const cwd = scratch(files);
  return { cwd, Generator, run: (line, settings) => runIn(cwd, Generator, line, settings) };
}
