import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { words } from "./commands.js";
import { baseEnv, run, until } from "./processes.js";
import { repository, scratch, shared, write } from "./scratch.js";

export const app = readFileSync(new URL("../package/fixtures/app.ts", import.meta.url), "utf8");
const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
export const packed = shared("packed");
export const installed = shared("installed");
export const tarball = join(packed, `thrud-${manifest.version}.tgz`);

/** npm needs the user's own settings, such as which registry to ask. */
export async function succeed(cwd, ...line) {
  const result = await run(line, {
    cwd,
    env: { ...process.env, ...baseEnv, npm_config_prefer_offline: "true", npm_config_audit: "false", FORCE_COLOR: "0" },
  });
  expect(result, result.stdout + result.stderr).toMatchObject({ exitCode: 0 });
  return result.stdout;
}

/** A new project with a copy of what was installed. */
export function consumer(files) {
  const cwd = scratch({ "app.config.json": '{ "verbose": true, /* a comment */ }', ...files });
  execFileSync("cp", ["-R", "-n", `${installed}/.`, cwd]);
  return cwd;
}

async function install() {
  // Packing the working tree would build it again under the other specs' feet.
  write(packed, { "package.json": JSON.stringify(manifest) });
  for (const name of [...manifest.files, "README.md", "LICENSE"]) {
    cpSync(join(repository, name), join(packed, name), { recursive: true });
  }
  await succeed(packed, "npm", "pack", "--silent");
  await succeed(write(installed, { "package.json": '{ "type": "module" }' }), "npm", "install", tarball);
  write(packed, { done: "" });
}

// The first worker to get here installs the package, and the others wait for it.
if (mkdirSync(packed, { recursive: true })) await install();
else await until(() => existsSync(join(packed, "done")), undefined, 240_000);

export async function expectWorkingApp(cwd, ...program) {
  const ran = (line) => run([...program, ...words(line)], { cwd, env: { HOME: cwd, NO_COLOR: "1" } });
  expect(await ran("install foo --force")).toMatchObject({
    exitCode: 0,
    stdout: "foo,true,true,mirror,3\nclosed\n",
    stderr: "",
  });
  expect((await ran("list x --limit 2")).stdout).toBe("x,2,main\nclosed\n");
  expect((await ran("help install")).stdout).toMatch(/^Install an app \(日本語\).*\(default: mirror\)/s);
  expect(await ran("publish")).toMatchObject({ exitCode: 2, stderr: "MissingOptionError: --token\n" });
  expect(await ran("install --froce")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('Did you mean "--force"?'),
  });
}
