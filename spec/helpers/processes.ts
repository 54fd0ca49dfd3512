import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { project, repository, shared } from "./scratch.js";

export const tool = (name) => join(repository, "node_modules/.bin", name);
export const baseEnv = { PATH: process.env.PATH, LANG: "C.UTF-8", XDG_CACHE_HOME: shared("cache") };

/** Starts a program. `done` resolves to how it ended, and `saw` waits for text on either stream. */
export function launch(words, { cwd, env, input = "", detached = false } = {}) {
  const child = spawn(words[0], words.slice(1), { cwd, env: { ...baseEnv, ...env }, detached });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => {});
  if (input !== null) child.stdin.end(input);
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (exitCode, signal) => resolve({ exitCode, signal, ...output }));
  });
  const shown = () => output.stdout + output.stderr;
  return { child, done, saw: (text) => until(() => shown().includes(text), shown) };
}

export const run = (words, settings) => launch(words, settings).done;
export const shell = (line, settings) => run(["bash", "--norc", "-c", line], settings);

export async function until(holds, describe = () => "", milliseconds = 30_000) {
  for (const deadline = Date.now() + milliseconds; !holds(); ) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for ${holds}\n${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

export const IMPORTS = `import { after, argument, before, Command, CommandError, command, decorate, desc, lazy, onError,
  option, reopen, required, resume, start } from "thrud";`;

/** TypeScript as an executable script, with thrud's names in scope. */
export function executable(source) {
  return `#!/usr/bin/env node\n${transformSync(`${IMPORTS}\n${source}`, { loader: "ts", target: "es2022" }).code}`;
}

/** A project whose bin/app is this program. */
export function program(source, files = {}) {
  const cwd = project({ "bin/app": executable(source), ...files });
  return { cwd, env: { PATH: `${cwd}/bin:${process.env.PATH}` } };
}

/** Whether specs that need a system program must be skipped. In CI, only those of an optional program ever are. */
export function lacks(name, { optional = false } = {}) {
  if (spawnSync("sh", ["-c", `command -v ${name}`]).status === 0) return false;
  if (process.env.CI && !optional) throw new Error(`${name} is not installed`);
  console.warn(`Skipping the specs that need ${name}, which is not installed.`);
  return true;
}
