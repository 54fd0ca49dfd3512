import { createRequire } from "node:module";
import type { Message } from "esbuild";
import { CommandError } from "../../core/errors/index.js";
import { orElse, path } from "../../support/system/node.js";

export type Esbuild = typeof import("esbuild");

/**
 * Loads the esbuild that a source file's project has, or else thrud's own.
 *
 * @param problem Says why it is needed.
 * @param alternative What the user can do instead of installing it.
 */
export function loadEsbuild(source: string, problem: string, alternative = ""): Esbuild {
  const require = [source, import.meta.filename]
    .map((from) => createRequire(from))
    .find((candidate) => orElse("", () => candidate.resolve("esbuild")));
  const remedy = `Run "npm install --save-dev esbuild@latest"${alternative}.`;
  if (!require) throw new CommandError(`${problem}\n  ${remedy.replace("@latest", "")}`);
  const esbuild: Esbuild = require("esbuild");
  // Earlier versions leave decorators in, or compile them wrongly.
  const [major, minor = 0, patch = 0] = esbuild.version.split(".").map(Number);
  if (major || minor > 21 || (minor === 21 && patch >= 5)) return esbuild;
  throw new CommandError(`${problem} 0.21.5 or later, and this is ${esbuild.version}\n  ${remedy}`);
}

/** Lists esbuild's messages below a heading, each with its file, line and column. */
export function withPlaces(heading: string, messages: readonly Message[]): string {
  const lines = messages.map(
    ({ text, location: at }) => `  ${at ? `${path.resolve(at.file)}:${at.line}:${at.column + 1}: ` : ""}${text}`,
  );
  return [heading, ...lines].join("\n");
}
