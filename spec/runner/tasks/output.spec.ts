import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

// The two take turns, so that their lines would mix.
const { thrud, edit } = builder(
  `async talk(name, other) {
    this.context.say(name + " 1");
    await this.sh\`touch \${turn + name}; until test -f \${turn + other}; do sleep 0.02; done; echo \${name} 2\`;
    console.log(name, 3);
    process.stdout.write(name);
    console.error(name, "warns");
    process.stdout.write(" 4");
  }
  @command("web") web() { return this.talk("web", "api"); }
  @command("api") api() { return this.talk("api", "web"); }
  @command("bytes") async bytes() { await this.sh\`printf '\\\\377\\\\n\\\\nb'\`; }
  @command("quit") quit() { console.log("last words"); process.exit(3); }
  @command("fail") async fail() { await this.sh\`echo said; sleep 0.1; exit 3\`; }
  @command("cached") @inputs("Thrudfile.ts") cached() {}`,
  {},
  "const turn = process.pid + '.';",
);
const own = (name) => [1, 2, 3, 4].map((n) => `${name} ${n}`);

test("prefix puts each line behind its task's name, however it was printed", async () => {
  const { stdout, stderr } = await thrud("-j 2 --output prefix web api");
  const lines = stdout.trim().split("\n");
  expect(lines).toHaveLength(8);
  for (const name of ["web", "api"]) {
    expect(lines.filter((line) => line.startsWith(name))).toEqual(own(name).map((line) => `${name} | ${line}`));
    expect(stderr).toMatch(new RegExp(`^${name} \\| \\$ touch .*\n(.*\n)*${name} \\| ${name} warns\n`, "m"));
  }
  expect(stderr).toMatch(/^\[start\] web$/m);
});

test("group prints each task in one piece, with its echo and its stderr in order", async () => {
  const lines = (await edit("$THRUD -j 2 --output group web api 2>&1 | grep -v '^\\[\\|^Ran\\|^ '")).split("\n");
  const first = lines[0].slice(0, 3);
  const piece = (name) => [
    `${name} 1`,
    expect.stringContaining("$ touch"),
    ...own(name).slice(1, 3),
    `${name} warns`,
    `${name} 4`,
  ];
  expect(lines).toEqual([...piece(first), ...piece(first === "web" ? "api" : "web")]);
});

test.concurrent.each([
  ["$THRUD -q --output prefix bytes | od -An -c | xargs", "b y t e s | 377 n b y t e s | n b y t e s | b n"],
  ["$THRUD --output group quit || echo $?", "last words\n3"],
  ["$THRUD -q --output group fail 2>&1 | head -2", "said\nerror: task failed: fail"],
  ["$THRUD cached; $THRUD -q -j 2 cached bytes 2>&1 >/dev/null", ""],
])("%s", async (line, expected) => {
  expect(await edit(line)).toBe(expected);
});

test("after a failure, the tasks that are still at work are named", async () => {
  const project = builder(`@command("fail") async fail() { await this.sh\`sleep 0.1; exit 3\`; }
    @command("slow") async slow() { await this.sh\`until test -f go; do sleep 0.02; done\`; }`);
  const { saw, done } = project.start("-j 2 slow fail");
  await saw("waiting for slow to finish");
  await project.edit("touch go");
  expect((await done).exitCode).toBe(3);
  expect((await project.thrud("-k -j 2 slow fail")).stderr).not.toContain("waiting");
});

test.concurrent.each([
  ["-j 2 lines", 141],
  ["--output prefix lines", 141],
  ["talk after", 141],
  ["talk", 0],
])("with its reader gone, thrud %s exits %i", async (line, exitCode) => {
  const { edit } = builder(`@command("lines") async lines() { await this.sh\`while echo 1; do sleep 0.1; done\`; }
    @command("talk") talk() { for (;;) this.context.say("1"); }
    @command("after") later() {}`);
  expect(await edit(`$THRUD -q ${line} | head -1 > /dev/null; echo $PIPESTATUS`)).toBe(`${exitCode}`);
});
