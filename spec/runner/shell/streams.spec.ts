// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { until } from "../../helpers/processes.js";

const { edit, read, has } = builder(
  `@command("dump") async dump() {
    setTimeout(() => console.log("hello"), 100);
    await this.sh\`sleep 0.2; head -c 1000000 /dev/zero; echo\`;
  }
  @command("both") async both() { console.log("x".repeat(300000) + "end"); await this.sh\`echo child\`; }
  @command("late") async late() { setTimeout(() => process.stdin.isTTY, 100); await this.sh\`sleep 0.2; cat\`; }
  @command("read") async read() { await this.sh\`cat\`; }
  @command("idle") async idle() { await this.sh\`sleep 0.2\`; }
  @command("mix") async mix() { await this.sh\`for n in 1 2 3; do echo "<$n"; echo "<$n!" >&2; done\`; }
  @command("device") async device() {
    const { stdout, stderr } = await this.sh({ capture: true })\`echo a > /dev/stdout; echo b > /dev/stderr\`;
    await this.sh\`echo \${(stdout + stderr).split("\\n")} > /dev/stdout\`;
  }
  @command("up") async up() {
    await this.sh\`printf early; (while [ ! -e go ]; do sleep 0.05; done; echo later; touch lived) &\`;
  }
  @command("many") async many() {
    const open = () => fs.readdirSync("/dev/fd").length;
    await this.sh\`true\`;
    const before = open();
    for (let n = 0; n < 20; n++) await this.sh({ check: false })\`\${n % 2 ? "sleep" : "no-such-program"} 0\`;
    await new Promise((resolve) => setTimeout(resolve, 20));
    console.log(open() - before < 3);
  }`,
  {},
  'import { shell } from "thrud/tasks"; @shell({ quiet: true })',
);

test.concurrent.each([
  ["$THRUD dump | (sleep 1; wc -c)", "1000007"],
  ["$THRUD -j 2 dump | (sleep 1; wc -c)", "1000007"],
  ["$THRUD both | (sleep 1; tr -d 'x\\n')", "endchild"],
  ["(sleep 1; echo hello) | $THRUD late", "hello"],
  ["echo hello | $THRUD -j 2 read", "hello"],
  ["echo hello | $THRUD -j 2 idle read", "hello"],
  ["$THRUD -j 2 mix 2>&1 | grep '^<' | xargs", "<1 <1! <2 <2! <3 <3!"],
  ["TMPDIR=/nowhere $THRUD -j 2 mix 2>&1 | grep '^<' | xargs", "<1 <1! <2 <2! <3 <3!"],
  ["$THRUD -j 2 mix | xargs", "<1 <2 <3"],
  ["$THRUD -j 2 device | cat", "a b"],
  ["$THRUD -j 2 many", "true"],
])("%s loses nothing", async (line, stdout) => {
  expect(await edit(`set -o pipefail; ${line}`)).toBe(stdout);
});

test("under -j a background job neither holds the runner nor dies with it", async () => {
  await edit("$THRUD -j 2 up > log 2> /dev/null; touch go");
  await until(() => has("lived") && read("log").includes("later"));
  expect(read("log")).toBe("early\nlater");
});
