import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COPY, cached } from "../../helpers/caches.js";
import { TASK_IMPORTS } from "../../helpers/runner.js";
import { scratch, write } from "../../helpers/scratch.js";

const TREE = "find dist -printf '%p %y %m %l\\n' | sort; grep -r '' dist | sort";

test.concurrent("a restore says so, and replays what the run printed on each stream", async () => {
  const members = COPY.replace("await this", 'console.log("log"); this.context.say("\\x1b[1msay\\x1b[0m"); await this');
  const { thrud, edit } = cached(members);
  await thrud("build");
  await edit("rm -r dist");
  expect((await thrud("-n build")).stdout).toBe("would restore build (dist is missing)\n");
  expect(await thrud("build")).toMatchObject({
    exitCode: 0,
    stdout: "log\nsay\nout\n",
    stderr: "restored build\nerr\n",
  });
  await edit("rm -r dist");
  const env = { FORCE_COLOR: "1" };
  expect((await thrud("--output prefix build", { env })).stdout).toBe(
    "build | log\nbuild | \x1b[1msay\x1b[0m\nbuild | out\n",
  );
});

test.concurrent("it leaves exactly what the run left, and does not write files that are right", async () => {
  const { cwd, how, edit } = cached(COPY, {
    "src/same": "1",
    "src/deep/changed": "1",
    "src/tool": "#!/bin/sh",
    "src/kind/x": "",
  });
  await edit(
    "mkdir src/empty; ln -s same src/link; ln -s deep src/folder; chmod 600 src/deep/changed; chmod 700 src/deep; cp -a src first",
  );
  await how();
  const first = await edit(TREE);
  await edit(
    "cd src; rm -r empty link folder kind tool; echo 2 > deep/changed; touch new kind tool; mkdir folder; touch folder/y; ln -s deep link; chmod 755 deep",
  );
  await how();
  const second = await edit(`mv src second; cp -a first src; ${TREE}`);
  const { ino, ctimeMs } = statSync(join(cwd, "dist/same"));
  expect([await how(), await edit(TREE), await how()]).toEqual(["restored build", first, "skipped build"]);
  expect(statSync(join(cwd, "dist/same"))).toMatchObject({ ino, ctimeMs });
  await edit("rm -r src; cp -a second src");
  expect([await how(), await edit(TREE)]).toEqual(["restored build", second]);
  expect(await edit("$THRUD --clean > /dev/null; ls -d dist .thrud/kept/* .thrud/temporary/* 2> /dev/null; true")).toBe(
    "",
  );
});

test.concurrent.each(['{ clean: "all" }', "{}"])("the user's files get a copy, with %s", async (settings) => {
  const members = COPY.replace('{ clean: "all" }', settings).replace("cp -a src dist", "mkdir -p dist; cp src/* dist");
  const env = { THRUD_CACHE_DIR: scratch() };
  const files = { "src/a": "1", "src/b": "1" };
  await cached(members, files).how("build", env);
  const { how, edit, read, has } = cached(members, {
    ...files,
    "dist/a": "first",
    "dist/notes": "notes",
    "tsconfig.tsbuildinfo": "",
  });
  expect(await how("build", env)).toMatch(/^restored build, warning: .* may have held your edits/);
  await edit("echo second > dist/b");
  expect(await how("build", env)).toMatch(/^restored build, warning: dist\/b may have held your edits/);
  expect([read("dist/a"), read("dist/b"), has("tsconfig.tsbuildinfo")]).toEqual(["1", "1", false]);
  expect(await edit("cat $(find dist .thrud/kept -type f) | grep -o 'first\\|second\\|notes' | sort | xargs")).toBe(
    "first notes second",
  );
});

test.concurrent("a task without outputs is stored as its success and its log", async () => {
  const { how, said, edit } = cached(
    '@command("test") @inputs("src") @cache() test() { console.log("passed", read("src/a")); }',
  );
  await how("test");
  await edit("printf 2 > src/a; $THRUD test; printf 1 > src/a");
  expect([await said("-n test"), await said("test")]).toEqual([["would restore test (src/a changed)"], ["passed 1"]]);
  expect(await how("test")).toBe("skipped test");
});

test.concurrent("--no-cache neither reads nor writes, and -B and --rerun run the body", async () => {
  const { how, edit, has } = cached();
  expect([await how("--no-cache build"), has(".thrud/outputs")]).toEqual(["ran build", false]);
  expect([await how("-B build"), await how("-B build"), await how("--rerun build")]).toEqual(
    Array(3).fill("ran build"),
  );
  await edit("rm -r dist");
  expect(await how("--no-cache build")).toBe("ran build");
  await edit("rm -r dist");
  expect(await how()).toBe("restored build");
});

test.concurrent("on a class, it is inherited, and applies to the tasks that have inputs and outputs", async () => {
  const { cwd, how, edit } = cached("", { "src/a": "" });
  write(cwd, {
    "Thrudfile.ts": `${TASK_IMPORTS}
      const made = (file) => fs.writeFileSync(file, "");
      @cache() class Base extends Tasks { @command("a") @inputs("src") @outputs("a") a() { made("a"); } }
      export default class extends Base {
        override a() { made("a"); }
        @command("b") @inputs("src") @outputs("b") @cache(false) b() { made("b"); }
        @command("c") @inputs("src") c() {}
        @command("d") @outputs("d") d() { made("d"); }
        @file("e", "src/a") e() { made("e"); }
      }`,
  });
  await edit("$THRUD a b c d e; rm -r a b d e .thrud/state");
  expect(await how("a b c d e")).toBe("restored a, ran b, ran c, ran d, restored e");
});

test.concurrent.each([
  ['@outputs("a") @cache()', "@cache needs to know what the task reads"],
  ['@inputs("src") @upToDate(() => true) @cache()', "a task with @upToDate cannot be restored"],
  ['@inputs("src") @cache({ pas: [] })', '@cache has no setting "pas"'],
  ['@inputs("src") @cache({ pass: "A" })', "pass takes names of variables"],
])("%s is a mistake", async (decorators, message) => {
  const { thrud } = cached(`@command("a") ${decorators} a() {}`);
  expect(await thrud("a")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(message) });
});

test.concurrent("its shell lines are strict, and see only the variables that it names", async () => {
  const { thrud, said, edit, entries } = cached(
    `@option("--key <k>", { secret: true }) key;
    @command("env") @inputs("src", { env: ["SEEN_*"] }) @cache({ pass: ["TOKEN"] })
    async env() { await this.sh({ env: { SET: "set" } })\`echo "$SEEN_A $TOKEN $TYPED $SET [$OTHER$THRUD_CACHE_TOKEN] $HOME" \${this.key}\`; }
    @command("pipe") @inputs("src") @cache() async pipe() { await this.sh\`false | true\`; }`,
  );
  const env = { SEEN_A: "seen", TOKEN: "hunter2", OTHER: "other", HOME: "/home", THRUD_CACHE_TOKEN: "t0ken" };
  const line = "env --key swordfish TYPED=typed";
  for (const flag of ["--no-cache", "-B"])
    expect(await said(`${flag} ${line}`, { env })).toEqual(["seen hunter2 typed set [] /home swordfish"]);
  await edit("rm -r .thrud/state");
  expect(await said(line, { env: { ...env, TOKEN: "another" } })).toEqual([
    "seen ******** typed set [] /home ********",
  ]);
  for (const entry of entries()) expect(readFileSync(entry, "latin1")).not.toMatch(/hunter2|swordfish/);
  expect((await thrud("pipe")).exitCode).toBe(1);
});

const task = (decorators, body, usage = "build") =>
  `@command("${usage}") ${decorators} @cache() async build() { ${body}; }`;
const OUT = '@inputs("src") @outputs("dist")';
test.concurrent.each([
  [task(OUT, 'made("dist/a"); made("src/a", "2")'), "src/a changed while it ran"],
  [task(OUT, 'made("dist/a"); process.exitCode = 1'), "it did not succeed"],
  [task('@inputs("src") @outputs("dist", "gone")', 'made("dist/a")'), "gone is missing"],
  [
    task('@inputs("src") @outputs("mine")', 'made("mine/a")'),
    "mine/notes is among its outputs, and this run did not write it",
  ],
  [task('@inputs("src") @outputs("src")', ""), "it edits src in place"],
  [task('@inputs("src")', "", "build [name]"), "it has arguments and no outputs"],
  [
    `${task(OUT, 'made("dist/a")')} @command("types") @outputs("dist/types") types() {}`,
    'its outputs overlap those of "types"',
  ],
  [
    task('@inputs("src") @outputs("lib/node_modules")', 'made("lib/node_modules/a")'),
    "lib/node_modules is too large to list",
  ],
  [task(OUT, 'made("dist/a"); await this.sh`mkfifo dist/pipe`'), "dist/pipe cannot be read"],
  [
    task('@inputs("src") @outputs("link/dist")', 'fs.symlinkSync("mine", "link"); made("link/dist/a")'),
    "link is a link",
  ],
  [task(OUT, 'made("dist/a"); console.error("x".repeat(17_000_000))'), "it printed more than 16 MB"],
  [
    `@command("core") @inputs("mine") core() {} ${task(`${OUT} @needs("core")`, 'made("dist/a"); made("mine/notes", "stashed"); made("mine/notes", "mine")')}`,
    "it did not succeed",
  ],
])("nothing is stored, and --trace says why: %#", async (members, reason) => {
  const { thrud, has } = cached(members, { "src/a": "1", "mine/notes": "mine" });
  expect((await thrud("--trace build")).stderr.slice(-2000)).toContain(`[cache] build is not stored (${reason})`);
  expect(has(".thrud/outputs")).toBe(false);
});

test.concurrent.each([
  'throw new Error("no")',
  'process.kill(process.pid, "SIGINT"); await new Promise((end) => setTimeout(end, 200))',
])("nothing is stored after %s", async (ending) => {
  const { thrud, has } = cached(task(OUT, `made("dist/a"); this.context.signal; ${ending}`));
  expect((await thrud("build")).exitCode).not.toBe(0);
  expect(has(".thrud/outputs")).toBe(false);
});

test.concurrent("the least recently used entries go first, and other files in the folder stay", async () => {
  const { how, edit } = cached();
  const THRUD_CACHE_DIR = scratch({ notes: "mine" });
  const visit = async (name) => {
    await edit(`test -e ${name} || head -c 40000 /dev/urandom > ${name}; cp ${name} src/a`);
    return (await how("build", { THRUD_CACHE_DIR, THRUD_CACHE_SIZE: "100KB" })).split(" ")[0];
  };
  const results = [];
  for (const name of ["a", "b", "a", "c", "a", "b"]) results.push(await visit(name));
  expect(results).toEqual(["ran", "ran", "restored", "ran", "restored", "ran"]);
  expect(await edit(`ls ${THRUD_CACHE_DIR} | wc -l; cat ${THRUD_CACHE_DIR}/notes`)).toBe("3\nmine");
});

test.concurrent("a task file's own --no-cache, --shard and --affected stay its own", async () => {
  const { said } = cached(
    `@option("--cache") cache = true; @option("--shard <s>") shard; @option("--affected") affected = false;
    @command("test") test() { console.log(this.cache, this.shard, this.affected); }`,
  );
  for (const dashes of ["", "--"])
    expect(await said(`test ${dashes} --no-cache --shard x --affected`)).toEqual(["false x true"]);
});
