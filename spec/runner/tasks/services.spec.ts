import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { program, run } from "../../helpers/processes.js";
import { freePort, GET, SERVER, survivors } from "../../helpers/services.js";

const API = "async api() { await serve(this, 200); }";
const E2E = '@command("e2e") @needs("api") async e2e() { console.log("e2e", await get(PORT)); }';
const LATER = '@command("later") async later() { console.log("later", await get(PORT)); }';

async function serving(members, above = "") {
  const port = await freePort();
  const project = builder(members, { "server.js": SERVER }, `const PORT = ${port}; ${GET} ${above}`);
  const own = async (line) => (await project.said(line)).filter((text) => !text.includes("listen"));
  return { ...project, port, own };
}

test.concurrent.each([
  ["{ port: PORT }", "e2e later"],
  ["{ line: /^listening$/ }", "e2e later"],
  ['{ line: "listening", port: PORT }', "-j 2 --output group all"],
])("with %s it is up for its dependant, and gone for the next task of %s", async (settings, line) => {
  const project = await serving(`@command("api") @service(${settings}) ${API} ${E2E} ${LATER}
    @command("all") @needs("e2e") async all() { await this.invoke("later"); }`);
  expect(await project.own(line)).toEqual(["e2e hello", "later down"]);
  expect(await survivors(project)).toBe("");
});

test("it is started once for several dependants, outlives a service that needs it, and takes no job", async () => {
  const { own, read } = await serving(`@command("api") @service({ port: PORT }) ${API} ${E2E}
    @command("web") @needs("api") @service({ line: "up" }) async web() {
      console.log("up");
      await new Promise((stop) => this.context.signal.addEventListener("abort", stop));
      console.log("web ends", await get(PORT));
    }
    @command("ui") @needs("web") async ui() { console.log("ui", await get(PORT)); }`);
  expect(await own("e2e ui")).toEqual(["e2e hello", "up", "ui hello", "web ends hello"]);
  expect(read("pids")).toMatch(/^\d+$/);
});

test("code that invokes it holds it, and a later dependant starts it again", async () => {
  const { own, read } = await serving(`@command("api") @service({ port: PORT }) ${API} ${E2E} ${LATER}
    @command("first") async first() { await this.invoke("api"); await this.invoke("later"); }
    @command("second") async second() { console.log(await get(PORT)); await this.invoke("e2e"); }`);
  expect(await own("first second")).toEqual(["later hello", "down", "e2e hello"]);
  expect(read("pids")).toMatch(/^\d+\n\d+$/);
});

test("with @inputs it still runs, and its dependant is stale when those change", async () => {
  const { own, edit } = await serving(
    `@command("api") @inputs("page") @service({ port: PORT }) ${API} @inputs("server.js") ${E2E}`,
  );
  await edit("echo one > page");
  expect([await own("e2e"), await own("e2e"), await own("--rerun e2e")]).toEqual([["e2e one"], [], ["e2e one"]]);
  await edit("echo two > page");
  expect(await own("e2e")).toEqual(["e2e two"]);
});

test.concurrent.each([
  ["{ port: PORT }", "await this.sh`exit 4`", 4, "command failed with exit code 4"],
  ["{ port: PORT }", "await this.sh`node server.js 1 9000 &`", 1, "it ended before it was ready"],
  ["{ port: PORT, timeout: 900 }", "await serve(this, 9000)", 1, "not ready after 0.9 s: nothing listens"],
  ["{ line: /server.js/, timeout: 900 }", "await serve(this)", 1, "no line with /server.js/"],
])("%s, doing %s, fails its dependant", async (settings, body, exitCode, text) => {
  const project = await serving(`@command("api") @service(${settings}) async api() { ${body}; } ${E2E}`);
  await project.edit("touch pids");
  const result = await project.thrud("-k e2e");
  expect(result).toMatchObject({
    exitCode,
    stdout: expect.not.stringContaining("e2e"),
    stderr: expect.stringContaining(text),
  });
  expect(await survivors(project)).toBe("");
});

test("a port that is taken fails it before it starts", async () => {
  const { thrud, port, has } = await serving(`@command("api") @service({ port: PORT }) ${API} ${E2E}`);
  const other = createServer().listen(port, "127.0.0.1");
  onTestFinished(() => other.close());
  await once(other, "listening");
  expect(await thrud("e2e")).toMatchObject({
    exitCode: 1,
    stdout: "",
    stderr: expect.stringContaining(`port ${port} is taken`),
  });
  expect(has("pids")).toBe(false);
});

test.concurrent.each(["await this.sh`sleep 60`", "await new Promise((end) => setTimeout(end, 1000))"])(
  "when it dies, a dependant that does %s fails, and is not recorded as done",
  async (wait) => {
    const { thrud } = await serving(`@command("api") @service({ port: PORT }) ${API}
      @command("e2e") @needs("api") @inputs("server.js") async e2e() { await get(PORT, "quit"); ${wait}; }`);
    const stderr = expect.stringMatching(/exit code 5.*the service "api", which it needs, has ended/s);
    expect(await thrud("e2e")).toMatchObject({ exitCode: 5, stderr });
    expect((await thrud("-n e2e")).stdout).toContain("would run e2e");
  },
);

test.concurrent.each([
  ["throw new CommandError('no')", 1],
  ["process.exit(3)", 3],
])("it does not outlive a dependant that does %s", async (body, exitCode) => {
  const project =
    await serving(`@command("api") @service({ port: PORT }) async api() { await this.sh\`node server.js \${PORT} & wait\`; }
    @command("e2e") @needs("api") e2e() { ${body}; }`);
  expect((await project.thrud("e2e")).exitCode).toBe(exitCode);
  expect(await survivors(project)).toBe("");
});

test.concurrent.each(["SIGINT", "SIGTERM", "SIGHUP"])("named on the line, it runs until %s", async (signal) => {
  const project = await serving(`@command("api") @service({ port: PORT }) ${API} ${LATER}
    @after async down() { if (this.context.path.at(-1) === "api") await this.sh\`echo cleaned\`; }`);
  const { child, saw, done } = project.start("api later");
  await saw("later hello");
  expect(await (await fetch(`http://127.0.0.1:${project.port}`)).text()).toBe("hello");
  child.kill(signal);
  expect(await done).toMatchObject({
    signal,
    stdout: expect.stringMatching(/cleaned\n$/),
    stderr: expect.not.stringContaining("error"),
  });
  expect(await survivors(project)).toBe("");
});

test.concurrent.each([
  ["async api() { createServer().listen(PORT, '127.0.0.1'); await new Promise(() => {}); }", "it did not stop"],
  [`${API} @after down() { if (this.context.path.at(-1) === "api") throw new CommandError("not down"); }`, "not down"],
])("one that does not end well fails the run: %s", async (members, text) => {
  const { thrud } = await serving(
    `@command("api") @service({ port: PORT }) ${members} @command("e2e") @needs("api") e2e() {}`,
    'import { createServer } from "node:net";',
  );
  expect(await thrud("e2e")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(text) });
});

test.concurrent.each(['@needs("api") async go() {', 'async go() { await this.invoke("api");'])(
  "in any program: %s",
  async (head) => {
    const source = `import { needs, service, Tasks } from "thrud/tasks"; const PORT = ${await freePort()}; ${GET}
    @command("app") class App extends Tasks {
      @command("api") @service({ port: PORT }) ${API}
      @command("go") ${head} console.log(await get(PORT)); }
    }
    start(App);`;
    const result = await run(["app", "go"], program(source, { "server.js": SERVER }));
    expect(result).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/hello\n$/) });
  },
);

test.concurrent.each([
  ["{ port: 0 }", "from 1 to 65535"],
  ['{ port: "3000" }', "from 1 to 65535"],
  ["{ prot: 3000 }", 'no setting "prot"'],
  ["{ timeout: -1 }", "above 0"],
])("@service(%s) is a mistake", async (settings, text) => {
  const { thrud } = builder(`@command("api") @service(${settings}) api() {}`);
  expect(await thrud("api")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(text) });
});

test("two services that start side by side cannot share a port", async () => {
  const { thrud } = await serving(`@command("api") @service({ port: PORT }) ${API}
    @command("twin") @service({ port: PORT }) async twin() { await serve(this, 200); }
    @command("both") @needs("api", "twin") both() {}`);
  const first = await thrud("-j 2 both");
  expect(first).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("is taken") });
});

test("a body that only starts to listen fails with a remedy, and the runner ends", async () => {
  const { thrud } = await serving(
    `@command("api") @service({ port: PORT }) api() { createServer().listen(PORT, "127.0.0.1"); } ${E2E}`,
    'import { createServer } from "node:net";',
  );
  expect(await thrud("e2e")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("this.context.signal") });
});

test("a server that ends with its stdin lives", async () => {
  const { own } = await serving(
    `@command("api") @service({ port: PORT }) async api() { await this.sh\`node server.js \${PORT} 200 & cat; exit 1\`; } ${E2E}`,
  );
  expect(await own("e2e")).toEqual(["e2e hello"]);
});
