import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { installed } from "../helpers/installed.js";
import { lacks, shell } from "../helpers/processes.js";
import { scratch } from "../helpers/scratch.js";
import { terminal } from "../helpers/terminal.js";
import { follow } from "./follow.js";

const prefix = scratch();
const { RUNTIMES } = process.env;
const PATH = [join(prefix, "bin"), join(installed, "node_modules/.bin"), process.env.PATH, RUNTIMES ?? []]
  .flat()
  .join(":");
// npm needs the user's own settings, such as which registry to ask.
const env = {
  ...process.env,
  PATH,
  npm_config_prefix: prefix,
  npm_config_prefer_offline: "true",
  FORCE_COLOR: "0",
  COLUMNS: "80",
};
let cwd = "";

beforeAll(async () => {
  cwd = await follow("tutorial.md", { cwd: scratch(), env });
  await follow("shipping.md", { cwd, env, skips: (code) => code.includes("$ bun") && !RUNTIMES });
});

test("the tutorial leaves an installed program", async () => {
  expect(
    await shell("notes list -n 1", { cwd: prefix, env: { PATH, NOTES_FILE: join(cwd, "notes.txt") } }),
  ).toMatchObject({
    exitCode: 0,
    stdout: "call home\n",
  });
});

test("the bundle follows a file that is imported from outside src/", async () => {
  const copy = scratch();
  const build = (text) =>
    `echo 'console.log("${text}"); export {};' > shared.ts && thrud build && node dist/notes.cjs --version`;
  const line = `cp -a "${cwd}/." . && echo 'import "../shared.js";' >> src/main.ts && ${build("old")} && ${build("new")}`;
  expect((await shell(line, { cwd: copy, env })).stdout).toBe("old\n0.1.0\nnew\n0.1.0\n");
}, 120_000);

for (const [name, setup] of Object.entries({
  bash: 'eval "$(notes completion bash)"',
  zsh: "fpath+=($PWD/share/zsh/site-functions); autoload -Uz compinit; compinit -u -D",
  fish: "set -a fish_complete_path $PWD/share/fish/vendor_completions.d",
})) {
  test.skipIf(lacks("tmux") || lacks(name))(`Tab works in ${name} after ${setup}`, async () => {
    const { enter, shows, type } = await terminal({ shell: name, cwd, env: { PATH } });
    enter(`${setup}; echo set''up`);
    await shows("setup");
    type("notes l\t--l\t");
    await shows("notes list --last");
  });
}

test.skipIf(lacks("man"))("man finds the page that was shipped", async () => {
  expect((await shell("man -M $PWD/share/man notes", { cwd })).stdout).toContain("How many to show");
});
