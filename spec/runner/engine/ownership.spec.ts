import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const KEPT = "cd .thrud/kept 2>/dev/null && grep -r '' */ | cut -d/ -f2- | sort; true";
/** Copies each file of src that differs, as an incremental compiler would. */
const COPY = "mkdir -p dist; for f in $(ls src); do cmp -s src/$f dist/$f || cp src/$f dist; done";
const task = (name, decorators, line) =>
  `@command("${name}") ${decorators} async ${name}() {
    console.log("${name}"); await this.sh({ quiet: true })\`sh -c \${${JSON.stringify(line)}}\`;
  }`;

describe.concurrent("a record lists", () => {
  test("a file that another tool wrote first, so that dependants see it", async () => {
    const { said, edit } = builder(
      task("build", '@inputs("src") @outputs("dist")', COPY) + task("test", '@needs("build") @inputs("spec")', ":"),
      { "src/a": "a", spec: "" },
    );
    await said("test");
    await edit("echo b > src/b; cp -p src/b dist/b");
    expect(await said("test")).toEqual(["build", "test"]);
    await edit("rm dist/b");
    expect(await said("test")).toEqual(["build"]);
  });

  test("the files of a task that has been renamed", async () => {
    const { said, edit } = builder(task("build", '@inputs("src") @outputs("dist")', COPY), { "src/a": "a" });
    await said("build");
    await edit(`sed -i 's/"build"/"compile"/g' Thrudfile.ts; $THRUD compile; rm dist/a`);
    expect(await said("compile")).toEqual(["compile"]);
  });

  test("a nested node_modules, but not one that is the output", async () => {
    const install = (folder) => `mkdir -p ${folder}/dep; cp lock ${folder}/dep/index.js`;
    const { said, edit } = builder(
      task("build", '@inputs("lock") @outputs("dist")', install("dist/app/node_modules")) +
        task("install", '@inputs("lock") @outputs("app/node_modules")', install("app/node_modules")),
      { lock: "1" },
    );
    await said("build install");
    await edit("rm -r dist/app/node_modules/dep app/node_modules/dep");
    expect(await said("build install")).toEqual(["build"]);
    await edit("rm -r app/node_modules");
    expect(await said("build install")).toEqual(["install"]);
  });

  test("no file of a task that shares the folder, also under -j", async () => {
    const copy = (name, pause) =>
      task(
        name,
        `@inputs("a.${name}") @outputs("dist", { clean: true })`,
        `mkdir -p dist; sleep ${pause}; cp a.${name} dist`,
      );
    const { said, edit } = builder(copy("js", 0.4) + copy("css", 0.1), { "a.js": "", "a.css": "" });
    await said("-j 2 js css");
    await edit("echo two > a.js");
    expect(await said("js css")).toEqual(["js"]);
    expect(await edit("ls dist | xargs")).toBe("a.css a.js");
  });
});

describe.concurrent("an edited output", () => {
  const setup = (line) => builder(task("setup", '@inputs("example") @outputs(".env")', line), { example: "KEY=\n" });

  test("that the run leaves alone is the user's", async () => {
    const { said, thrud, edit, read } = setup("test -e .env || cp example .env");
    await edit("$THRUD setup; echo KEY=mine > .env");
    expect(await said("setup")).toEqual(["setup"]);
    expect((await thrud("setup")).stderr).toBe("skipped setup (kept your edit to .env)\n");
    await said("-B setup");
    expect((await thrud("--clean")).stderr).toBe("kept .env: it was changed after its build\n");
    expect([read(".env"), await edit(KEPT)]).toEqual(["KEY=mine", ""]);
  });

  test("gets a copy when a run replaces or deletes it", async () => {
    for (const line of ["cp example .env", "test -e .env && rm .env || cp example .env"]) {
      const { edit } = setup(line);
      await edit("$THRUD setup; echo KEY=mine > .env; $THRUD setup");
      expect(await edit(KEPT)).toBe(".env:KEY=mine");
    }
  });

  test("is remembered after runs have added to it, so that --clean copies it", async () => {
    const { edit, has } = setup("cat example >> .env");
    await edit("$THRUD setup; echo KEY=mine > .env; $THRUD setup; $THRUD -B setup; rm -r .thrud/kept; $THRUD --clean");
    expect(has(".env")).toBe(false);
    expect(await edit(KEPT)).toContain("KEY=mine");
  });
});

test.concurrent.each(["echo two > src/a.ts; $THRUD build", "$THRUD --clean"])(
  "a file that is saved beside the inputs during a build is removed only with a copy: %s",
  async (then) => {
    const line = 'cp src/a.ts src/a.js; [ -z "$SAVE" ] || echo $SAVE > src/shim.js';
    const { edit } = builder(task("build", '@inputs("src/*.ts") @outputs("src/*.js", { clean: true })', line), {
      "src/a.ts": "",
    });
    await edit(`SAVE=mine $THRUD build; ${then}`);
    expect(await edit(KEPT)).toBe("src/shim.js:mine");
  },
);

test.concurrent("an output glob that matches nothing draws a warning, also when the task is skipped", async () => {
  const { thrud } = builder(task("build", '@inputs("src") @outputs("dsit/**")', COPY), { "src/a": "" });
  for (const _ of [1, 2])
    expect((await thrud("build")).stderr).toContain('warning: "dsit/**", an output of "build", matches no file');
});

describe.concurrent('clean: "all"', () => {
  test("empties the outputs, and keeps what the task did not make", async () => {
    const { said, edit } = builder(task("build", '@inputs("src") @outputs("dist", { clean: "all" })', COPY), {
      "src/a": "a",
      "src/b": "b",
      "dist/a": "a",
      "dist/deep/gone": "old",
    });
    await said("build");
    expect([await edit("ls dist | xargs"), await edit(KEPT)]).toEqual(["a b", "dist/deep/gone:old"]);
    expect(await said("build")).toEqual([]);
    await edit("rm -r .thrud/kept src/b; $THRUD build; echo new > dist/stray");
    expect(await said("build")).toEqual(["build"]);
    expect([await edit("ls dist | xargs"), await edit(KEPT)]).toEqual(["a", "dist/stray:new"]);
  });

  test("spares exclusions, .git and other tasks' outputs", async () => {
    const { said, edit } = builder(
      task("build", '@inputs("src") @outputs("dist", "!dist/CNAME", { clean: "all" })', COPY) +
        task("css", '@inputs("css") @outputs("dist/css")', "mkdir -p dist/css; echo > dist/css/new") +
        task("docs", '@inputs("css") @outputs("dist")', "echo > dist/docs"),
      { "src/a": "", css: "", "dist/CNAME": "", "dist/.git/HEAD": "", "dist/css/old": "" },
    );
    await said("docs css build");
    expect(await edit("cd dist; find * .git -type f | sort | xargs")).toBe(".git/HEAD CNAME a css/new css/old docs");
    expect(await said("docs css build")).toEqual([]);
  });

  test.each([
    ['@inputs("site/pages") @outputs("site", { clean: "all" })', "site, which holds its input site/pages"],
    ['@inputs("site/**/*.md") @outputs("site/**", { clean: "all" })', "site, which holds its input site"],
    ['@outputs(".", { clean: "all" })', "., which holds the task file"],
  ])("is an error on a folder that holds an input: %s", async (decorators, message) => {
    const { thrud, has } = builder(task("build", decorators, ":"), { "site/pages/a.md": "" });
    const { exitCode, stderr } = await thrud("build");
    expect(stderr).toContain(`clean: "all" would empty ${message}`);
    expect([exitCode, has("site/pages/a.md")]).toEqual([1, true]);
  });
});

describe.concurrent("an incremental compiler", () => {
  const TSC = `node ${join(import.meta.dirname, "../../../node_modules/typescript/bin/tsc")}`;
  const compilerOptions = {
    incremental: true,
    outDir: "dist",
    rootDir: "src",
    types: [],
    lib: ["es5"],
    skipLibCheck: true,
  };
  const project = (settings) =>
    builder(task("build", `@inputs("src") @outputs("dist", ${settings})`, TSC), {
      "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
      "src/a.ts": "export const a = 1;",
      "src/b.ts": "export const b = 1;",
    });

  test.each([
    ["clean", "{ clean: true }", ":"],
    ["--clean", "{}", "$THRUD --clean"],
    ["a loss", "{}", "rm dist/b.js"],
    ["a loss without a record", "{}", "rm -r .thrud/state dist"],
  ])("writes every file again after %s", async (_, settings, line) => {
    const { edit } = project(settings);
    await edit(
      `$THRUD build; test -e tsconfig.tsbuildinfo; ${line}; echo 'export const a = 2;' > src/a.ts; $THRUD build`,
    );
    expect(await edit("ls dist | xargs")).toBe("a.js b.js");
  });

  test("that does not bring back a lost output leaves its task stale, until --rerun", async () => {
    const line = `test -e state || { ${COPY}; touch state; }`;
    const { said, thrud, edit } = builder(task("build", '@inputs("src") @outputs("dist")', line), {
      "src/a": "",
      "src/b": "",
    });
    await edit("$THRUD build; rm dist/b");
    for (const _ of [1, 2])
      expect((await thrud("build")).stderr).toContain('"build" has not made dist/b again, so it stays stale');
    await said("--rerun build build");
    expect(await said("build")).toEqual([]);
  });
});

describe.concurrent("under -j, a task whose outputs an earlier plain task removes", () => {
  const project = (cleanLine, buildLine) =>
    builder(
      task("clean", "", cleanLine) +
        task("build", '@inputs("src") @outputs("dist")', buildLine) +
        task("all", '@needs("clean", "build")', "test -e dist/a"),
      { "src/a": "" },
    );
  const waitFor = (file) => `until [ -e ${file} ]; do sleep 0.02; done`;

  test.each(["clean build", "all"])("is built again, although it was fresh: %s", async (names) => {
    const { said, has } = project("sleep 0.3; rm -rf dist", COPY);
    await said("build");
    expect((await said(`-j 2 ${names}`)).filter((name) => name === "build")).toHaveLength(1);
    expect(has("dist/a")).toBe(true);
  });

  test("is built again if it was still running", async () => {
    const { said, has } = project(
      `${waitFor("dist/a")}; rm -r dist; touch done`,
      `${COPY}; ${waitFor("done")}; sleep 0.3`,
    );
    expect((await said("-j 2 clean build")).sort()).toEqual(["build", "build", "clean"]);
    expect(has("dist/a")).toBe(true);
  });

  test("is built again if part of its first build was deleted", async () => {
    const { said, has } = project(
      `${waitFor("dist/a")}; sleep 0.5; rm -r dist; touch done`,
      `${COPY}; ${waitFor("done")}; mkdir -p dist; touch dist/b`,
    );
    expect((await said("-j 2 clean build")).sort()).toEqual(["build", "build", "clean"]);
    expect([has("dist/a"), has("dist/b")]).toEqual([true, true]);
  });

  test("is not built again if the plain task is named after it", async () => {
    const { said, has } = project("sleep 0.3; rm -rf dist", COPY);
    await said("build");
    expect([await said("-j 2 build clean"), has("dist")]).toEqual([["clean"], false]);
  });
});
