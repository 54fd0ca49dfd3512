// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { describe, expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { lacks, until } from "../../helpers/processes.js";
import { THRUD } from "../../helpers/runner.js";
import { terminal } from "../../helpers/terminal.js";

const FILES = {
  "slow.js": `import fs from "node:fs";
    const log = (text) => fs.appendFileSync("log", text + " ");
    process.on("SIGTERM", () => (log("TERM"), process.exit()));
    process.on("SIGINT", () => (log("INT"), setTimeout(() => (log("clean"), process.exit()), process.argv[2])));
    setInterval(() => {}, 1000);
    fs.writeFileSync("pid", String(process.pid));
    console.log("ready");`,
  "wrapper.js": 'import { spawn } from "node:child_process"; spawn("node", ["slow.js", "2500"], { stdio: "inherit" });',
  "npm.js": `import { spawn } from "node:child_process";
    const child = spawn(process.argv[2], process.argv.slice(3), { stdio: "inherit" });
    process.on("SIGINT", () => child.kill("SIGINT"));`,
  "repl.sh":
    'trap "echo again" INT; echo ready; while :; do read -r a || continue; [ "$a" = q ] && exit; echo "<$a>"; done',
};

const MEMBERS = `@command("slow <ms>") async slow(ms) { fs.writeFileSync("runner", String(process.pid)); await this.sh\`node slow.js \${ms}\`; }
  @command("wrapped") async wrapped() { await this.sh\`sleep 60 & node wrapper.js\`; }
  @command("many") async many() { for (let n = 0; n < 10; n++) await this.sh\`true\`; await this.repl(); }
  @command("repl") async repl() { await this.sh\`sh repl.sh\`; }
  @command("next") next() { fs.appendFileSync("log", "next "); }
  @command("colour") async colour() {
    await this.sh\`node -p 41+1\`;
    await this.sh\`node -p 1 > number\`;
    fs.writeFileSync("captured", (await this.sh({ capture: true })\`node -p 2\`).stdout);
  }
  @command("nested") async nested() { await this.sh\`\${process.argv.slice(0, 2)} colour\`; }
  @after done() { fs.appendFileSync("log", "after "); }`;

async function started(line, ready = "ready", through = "") {
  const project = builder(MEMBERS, FILES);
  const shell = await terminal({ cwd: project.cwd, env: { THRUD } });
  shell.enter(`${through} $THRUD ${line}`);
  await shell.shows(ready);
  const ends = async () => {
    shell.enter("echo ended $?");
    await shell.shows(/ended \d/);
    return [Number(/ended (\d+)/.exec(shell.screen())[1]), project.has("log") ? project.read("log") : ""];
  };
  const logs = (text) => until(() => project.has("log") && project.read("log").includes(text));
  return { ...project, ...shell, ends, logs };
}

describe.skipIf(lacks("tmux"))("on a terminal", () => {
  test.each(["slow 5000 next", "-j 2 wrapped"])(
    "Ctrl-C reaches the child of %j once, and it ends its clean-up",
    async (line) => {
      const { press, ends } = await started(line);
      press("C-c");
      expect(await ends()).toEqual([130, "INT clean after"]);
    },
  );

  test.each(["repl", "many"])("the REPL of %s lives through Ctrl-C, and nothing runs after it", async (name) => {
    const { press, enter, shows, ends } = await started(`${name} next`);
    press("C-c");
    await new Promise((resolve) => setTimeout(resolve, 3000));
    enter("alive");
    await shows("<alive>");
    enter("q");
    expect(await ends()).toEqual([130, "after"]);
  });

  test("a Ctrl-C that a package manager passes on is not a second one", async () => {
    const { press, ends } = await started("slow 1500", "ready", "node npm.js");
    press("C-c");
    expect((await ends())[1]).toBe("INT clean after");
  });

  test("a second Ctrl-C stops the child", async () => {
    const { press, logs, ends, edit } = await started("slow 60000");
    press("C-c");
    await logs("INT");
    await new Promise((resolve) => setTimeout(resolve, 1000));
    press("C-c");
    expect(await ends()).toEqual([130, expect.stringMatching(/^INT( INT)?$/)]);
    expect(await edit("ps -o stat= -p $(cat pid) | grep -v Z || true")).toBe("");
  });

  test("a SIGINT that the child did not get stops it all the same", async () => {
    const { read, ends } = await started("slow 60000");
    process.kill(Number(read("runner")), "SIGINT");
    expect(await ends()).toEqual([130, "TERM after"]);
  });

  test.each(["colour", "nested"])("under -j %s has colours, but none in a file", async (name) => {
    const { screen, read } = await started(`-j 2 ${name}`, "Ran 1 task");
    expect(screen("-e")).toContain("\x1b[33m42");
    expect([read("number"), read("captured")]).toEqual(["1", "2"]);
  });
});
