import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { program, run, until } from "../../helpers/processes.js";
import { repository } from "../../helpers/scratch.js";
import { connect, textsOf } from "./support.js";

const place = program(`import { mcp } from "thrud/mcp"; import { ask } from "thrud/terminal";
  import { execSync, spawn } from "node:child_process"; import * as fs from "node:fs";
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const tool = { tool: true };
  class Inner extends Command { run() { return this.context.json; } }
  @command("app", { subcommands: [mcp()] }) class App extends Command {
    @option("--key <key>", { secret: true, env: "KEY" }) key;
    @option("--mark <name>") mark;
    @after close() { if (this.mark) fs.writeFileSync(this.mark + ".closed", String(this.context.signal.aborted)); }
    @command("noisy", tool) async noisy() {
      console.log("console");
      process.stdout.write("process\\n");
      this.context.say("context");
      fs.writeSync(1, "descriptor\\n");
      execSync("cat; echo child; echo $THRUD_MCP_WORKER warned >&2", { stdio: "inherit" });
      return { json: await this.context.invoke(Inner) };
    }
    @command("meet <me> <other>", tool) async meet(me, other) {
      fs.writeFileSync(me, "");
      while (!fs.existsSync(other)) await pause(10);
      execSync("echo " + me, { stdio: "inherit" });
    }
    @command("wait", tool) wait() {
      const { pid } = spawn("sleep", ["60"]);
      fs.writeFileSync(this.mark + ".tmp", String(pid));
      fs.renameSync(this.mark + ".tmp", this.mark);
      return pause(60_000);
    }
    @command("odd <how>", tool) odd(how) {
      return {
        refuse: () => { console.log("so far"); throw new CommandError("not with " + this.key); },
        encoded: () => { throw new CommandError("not with " + encodeURIComponent(this.key)); },
        bug: () => null.x,
        exit: () => process.exit(3),
        die: () => process.kill(process.pid, "SIGKILL"),
        late: () => void setTimeout(() => { throw new Error("too late"); }, 20),
        code: () => { process.exitCode = 4; },
        stall: () => new Promise(() => {}),
        prompt: () => ask(this.context, "Name?"),
        cycle: () => { const list = []; list.push(list); return list; },
        huge: () => "x".repeat(3e6),
        flood: () => console.log("first" + "x".repeat(3e6) + "last"),
        daemon: () => { const child = spawn("sleep", ["60"], { stdio: "inherit" }); child.unref(); return child.pid; },
      }[how]();
    }
  }
  await start(App);`);
place.env.KEY = "hunter/2";

let session = {};
beforeAll(async () => {
  session = await connect(place);
});
afterAll(async () => {
  expect(session.faults).toEqual([]);
  await session.client.close();
});

const read = (name) => readFileSync(join(place.cwd, name), "utf8");
const appears = (name) => until(() => existsSync(join(place.cwd, name)) && read(name));
const isGone = (pid) => !existsSync(`/proc/${pid}`) || /\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

test("whatever a command or its child prints is text, and neither can read the protocol", async () => {
  expect(textsOf(await session.call("noisy"))).toEqual([
    "console\nprocess\ncontext\ndescriptor\nchild\n",
    "warned\n",
    '{"json":true}',
  ]);
});

test("calls overlap, and each has its own output", async () => {
  const answers = await Promise.all([
    session.call("meet", { me: "a", other: "b" }),
    session.call("meet", { me: "b", other: "a" }),
  ]);
  expect(answers.map((answer) => textsOf(answer)[0])).toEqual(["a\n", "b\n"]);
});

test.each([
  ["refuse", "failed", "so far\n|error: not with ********"],
  ["encoded", "failed", "error: not with ********"],
  ["bug", "unexpected", "TypeError: Cannot read properties of null"],
  ["exit", "failed", "exit code 3"],
  ["die", "failed", "exit code 137"],
  ["late", "failed", "too late"],
  ["code", "failed", "exit code 4"],
  ["stall", "failed", "never finished"],
  ["prompt", "missing-value", 'no answer to "Name?"'],
  ["cycle", "not-json", "result[0] is a cycle"],
  ["huge", "too-large", "the command has run"],
])("%s is the error %s", async (how, code, text) => {
  const answer = await session.call("odd", { how });
  expect(answer).toMatchObject({ isError: true, structuredContent: { error: { code } } });
  expect(textsOf(answer).join("|")).toContain(text);
});

test("a flood of text keeps its ends, and says what is left out", async () => {
  const [text] = textsOf(await session.call("odd", { how: "flood" }));
  expect(text.replaceAll("x", "")).toBe("first\n[2737866 characters are left out here]\nlast\n");
});

test("a call ends though a child that it has left behind holds its output", async () => {
  const { result } = (await session.call("odd", { how: "daemon" })).structuredContent;
  expect(isGone(result)).toBe(false);
  process.kill(result);
});

test.each([
  ["cancels", (_, controller) => controller.abort()],
  ["hangs up", ({ client }) => client.close()],
  ["signals the server", ({ transport }) => process.kill(transport.pid, "SIGTERM")],
  ["kills the server", ({ transport }) => process.kill(transport.pid, "SIGKILL")],
])("when a client %s, the signal aborts, hooks run and children end", async (mark, stop) => {
  const [own, controller] = [await connect(place), new AbortController()];
  const answer = own.call("wait", { mark }, { signal: controller.signal }).catch(() => "unanswered");
  await appears(mark);
  await stop(own, controller);
  await appears(`${mark}.closed`);
  await until(() => isGone(read(mark)));
  expect([await answer, read(`${mark}.closed`)]).toEqual(["unanswered", "true"]);
  await own.client.close();
});

test("the server ends when its input does", async () => {
  expect(await run(["app", "mcp"], place)).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
});

test("without the protocol's package it says what to install, and the rest works", async () => {
  const bare = program(
    'import { mcp } from "thrud/mcp"; @command("app", { subcommands: [mcp()] }) class App {} await start(App);',
  );
  rmSync(join(bare.cwd, "node_modules/thrud"));
  for (const name of ["package.json", "dist"]) {
    cpSync(join(repository, name), join(bare.cwd, "node_modules/thrud", name), { recursive: true });
  }
  const stderr = expect.stringContaining('Run "npm install @modelcontextprotocol/server@2"');
  expect(await run(["app", "mcp"], bare)).toMatchObject({ exitCode: 1, stdout: "", stderr });
  expect((await run(["app", "mcp", "--help"], bare)).exitCode).toBe(0);
});
