import { describe, expect, test } from "vitest";
import { run, tool } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";
import { link, project, repository } from "../../helpers/scratch.js";
import { BUILD, MEMBERS, member, on, workspace } from "../../helpers/workspaces.js";

describe.concurrent("a workspace that was really installed", () => {
  const range = { dependencies: { "@acme/core": "workspace:*" } };
  test.each([
    ["npm", "npm install --offline --no-audit", {}, "package-lock.json"],
    [
      "pnpm",
      `${tool("pnpm")} install --offline`,
      {
        "package.json": '{ "type": "module" }',
        "pnpm-workspace.yaml": "packages:\n  - packages/*\n  - '!packages/old'\n",
        ...member("packages/ui", range),
        ...member("packages/web", { devDependencies: { alias: "workspace:@acme/ui@*" } }),
        ...member("packages/old"),
      },
      "pnpm-lock.yaml",
    ],
  ])("by %s", async (_, install, files, lockFile) => {
    const { cwd, edit, built } = workspace({ files: { ...MEMBERS, ...files } });
    await edit(`rm -r node_modules; ${install}`, { HOME: cwd });
    link(cwd, "thrud", repository);
    expect([await built("web:build"), await built(), await built()]).toEqual(["core ui web", "docs", ""]);
    await edit("echo 2 > packages/ui/src/index");
    expect(await built()).toBe("ui web");
    await edit(`echo >> ${lockFile}`);
    expect(await built()).toBe("core docs ui web");
  });
});

describe.concurrent("the names of packages", () => {
  test.each([
    ["have no scope", MEMBERS, "core docs ui web"],
    [
      "keep their scopes if two would clash",
      { ...member("packages/a", { name: "@one/x" }), ...member("packages/b", { name: "@two/x" }) },
      "@one/x @two/x",
    ],
    ["keep their scopes if a task has the name", member("packages/build"), "@acme/build"],
    ["come from the folder if there is none", member("packages/bare", { name: undefined }), "bare"],
    [
      "are the folders' paths if nothing else differs",
      { ...member("packages/a/x", { name: undefined }), ...member("packages/b/x", { name: undefined }) },
      "packages/a/x packages/b/x",
    ],
  ])("%s", async (_, files, names) => {
    const { said, thrud } = workspace({ files });
    const tasks = names.split(" ").map((name) => `${name}:build`);
    expect((await said("--dry-run build")).map((line) => line.split(" ")[2])).toEqual(tasks);
    expect(await thrud(tasks.join(" "))).toMatchObject({ exitCode: 0 });
  });
});

test.concurrent.each([
  [
    "a cycle",
    { files: { ...member("packages/a", on("b")), ...member("packages/b", on("a")) } },
    /a:build -> b:build -> a:build/,
  ],
  [
    "two packages with one name",
    { files: { ...member("packages/a"), ...member("packages/b", { name: "@acme/a" }) } },
    /packages\/a and .*packages\/b are both named "@acme\/a"/,
  ],
  ["no workspace", { files: { "package.json": '{ "type": "module" }' } }, /finds no workspace in/],
  ["a broken manifest", { files: { ...MEMBERS, "packages/ui/package.json": "{" } }, /packages\/ui\/package.json/],
  ["an unknown package", { overrides: '{ "@acme/wbe": Package }' }, /"@acme\/wbe".*Did you mean "@acme\/web"/],
  ["an unknown task", { members: BUILD.replace("^build", "^biuld") }, /"\^biuld", and no package has that task/],
  [
    "another kind of class",
    { overrides: "{ web: class Web {} }" },
    /given Web. Pass a class that extends PackageTasks/,
  ],
])("%s is an error that names the cause", async (_, settings, message) => {
  const { exitCode, stderr } = await workspace(settings).thrud("build");
  expect(stderr).toMatch(message);
  expect(exitCode).not.toBe(0);
});

test.concurrent("a subclass changes one package, and may add tasks to it", async () => {
  const { built, said } = workspace({
    above: `class Web extends Package {
      override build() { return this.sh\`mkdir dist; echo bundled\`; }
      @command("serve") @needs("build") serve() { console.log(this.package.name, this.package.manifest.version); }
    }`,
    overrides: '{ "@acme/web": Web }',
  });
  expect(await built("serve")).toBe("core ui bundled web 1.0.0");
  expect((await said("--tasks --all")).filter((name) => name.endsWith("serve"))).toEqual(["serve", "web:serve"]);
});

test.concurrent("the root's own task keeps its name", async () => {
  const { built } = workspace({ root: '@command("build") @needs("ui:build") build() { console.log("root"); }' });
  expect([await built(), await built("*:build")]).toEqual(["core ui root", "docs web"]);
});

test.concurrent("an option reaches the task of every package", async () => {
  const { built } = workspace({
    members: `@option("--mode <m>") mode = "dev"; @command("build") @needs("^build") build() { console.log(this.mode); }`,
  });
  expect([await built("build --mode prod"), await built("ui:build --mode a")]).toEqual(["prod prod prod prod", "a a"]);
});

test.concurrent("--init writes a task file that builds the workspace, from any folder in it", async () => {
  const cwd = project({ "package.json": '{ "workspaces": ["packages/*"] }', ...MEMBERS });
  expect(await run([THRUD, "--init"], { cwd })).toMatchObject({ exitCode: 0 });
  const { stdout, stderr } = await run([THRUD], { cwd: `${cwd}/packages/ui/src` });
  expect(stdout, stderr).toBe("@acme/core\n@acme/docs\n@acme/ui\n@acme/web\n");
});

test.concurrent("--watch notices a new dependency between packages", async ({ onTestFinished }) => {
  const { start, edit } = workspace();
  const { child, saw, done } = start("--watch core:build");
  onTestFinished(() => child.kill() && done);
  await saw("atching");
  await edit(`sed -i 's|"version"|"dependencies":{"@acme/docs":"*"},&|' packages/core/package.json`);
  await saw("@acme/docs");
  expect(await edit("cat packages/docs/dist/index")).toBe("packages/docs");
});
