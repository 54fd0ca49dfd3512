import { expect, test } from "vitest";
import { BUILD, MEMBERS, member, on, workspace } from "../../helpers/workspaces.js";

test.concurrent("a package reads its own files, the manifests below it and what // names", async () => {
  const { edit, built } = workspace({
    members: BUILD.replace('@inputs(".")', '@inputs("src", "//base.json", "!src/*.md")'),
    files: { ...MEMBERS, "base.json": "" },
  });
  await built();
  for (const [file, rebuilt] of [
    ["packages/docs/package.json", "docs"],
    ["packages/ui/package.json", "ui web"],
    ["packages/core/src/index", "core ui web"],
    ["packages/core/src/notes.md", ""],
    ["base.json", "core docs ui web"],
  ]) {
    await edit(`echo >> ${file}`);
    expect(await built(), file).toBe(rebuilt);
  }
});

test.concurrent("a package leaves out the packages nested in it, but for the manifest of one that it needs", async () => {
  const files = {
    ...member("packages/a", on("needed")),
    ...member("packages/a/inner"),
    ...member("packages/a/needed"),
  };
  const { edit, built } = workspace({ files });
  await built();
  await edit("echo >> packages/a/inner/src/index; echo >> packages/a/inner/package.json");
  expect(await built()).toBe("inner");
  await edit("echo >> packages/a/needed/package.json");
  expect(await built()).toBe("needed a");
});

test.concurrent.each(["", "@cache()"])("a package without the script hands on its sources %s", async (cache) => {
  const { edit, built, thrud } = workspace({
    members: `${cache} ${BUILD}`,
    files: { ...MEMBERS, ...member("packages/core", { scripts: {} }) },
  });
  expect(await thrud("web:build")).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining("warning") });
  expect(await built("web:build")).toBe("");
  await edit("echo 2 > packages/core/src/index");
  expect([await built("web:build"), await built("web:build")]).toEqual(["ui web", ""]);
});

test.concurrent("a script that leaves out the outputs is an error", async () => {
  const { thrud } = workspace({ files: member("packages/a", { scripts: { build: "mkdir lib" } }) });
  const { stderr } = await thrud("build");
  expect(stderr).toContain("packages/a/dist");
  expect((await thrud("--dry-run build")).stdout).toContain("would run a:build");
});

test.concurrent("a script runs as under npm, and its echo names the package", async () => {
  const scripts = {
    prebuild: "echo $npm_lifecycle_event",
    build: "false; own; printf '[%s]\\n'",
    postbuild: "basename $PWD; shared",
  };
  const { thrud } = workspace({
    members: '@command("build") build() { return this.script("build", "a b", "$HOME"); }',
    files: {
      ...member("packages/a", { scripts }),
      "packages/a/node_modules/.bin/own": "#!/bin/sh\necho own",
      "node_modules/.bin/own": "#!/bin/sh\necho wrong",
      "node_modules/.bin/shared": "#!/bin/sh\necho shared",
    },
  });
  const { stdout, stderr } = await thrud("build");
  expect(stdout).toBe("prebuild\nown\n[a b]\n[$HOME]\na\nshared\n");
  expect(stderr).toMatch(/^a \$ echo \$npm_lifecycle_event$/m);
});

test.concurrent("a target's paths start from its package, and its shell lines can use them", async () => {
  const { edit, built } = workspace({
    members: `@rule("out/%.up", "src/%") up({ target, sources }) { return this.sh\`cp \${sources} \${target}; echo \${target}\`; }
      @command("build") @needs("out/index.up") build() {}`,
    files: { ...member("packages/a"), ...member("packages/b") },
  });
  expect([await built(), await built()]).toEqual(["out/index.up out/index.up", ""]);
  expect(await edit("cat packages/b/out/index.up")).toBe("packages/b");
});

test.concurrent("a package does not wait for one whose published version it has installed", async () => {
  const files = { ...MEMBERS, "packages/ui/node_modules/@acme/core/package.json": "{}" };
  expect(await workspace({ files }).built("ui:build")).toBe("ui");
});

test.concurrent("two checkouts in different folders share their results", async () => {
  const [first, second] = [1, 2].map(() => workspace({ members: `@cache() ${BUILD}` }));
  const env = { THRUD_CACHE_DIR: first.at(".thrud/outputs") };
  await first.built();
  await second.edit("echo 2 > packages/web/src/index");
  const { stderr } = await second.thrud("build", { env });
  expect(stderr.match(/(?<=^restored )\w+/gm)).toEqual(["core", "docs", "ui"]);
  expect(await second.edit("cat packages/{ui,web}/dist/index")).toBe("packages/ui2");
});
