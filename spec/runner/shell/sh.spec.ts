// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { execFileSync } from "node:child_process";
import { toArgv } from "thrud/tasks";
import { describe, expect, test } from "vitest";
import { lines } from "../../helpers/commands.js";
import { tasks } from "../../helpers/runner.js";
import { running } from "../../helpers/shell.js";

const NASTY = `a  b; echo no $(echo no) \`echo no\` "q" 'q' \\ * $HOME\n#x`;

test.each([
  ["bare", (sh) => sh`printf '[%s]' ${NASTY} ${""} ${5}`, `[${NASTY}][][5]`],
  ["in double quotes", (sh) => sh`printf '[%s]' "it's ${NASTY}!"`, `[it's ${NASTY}!]`],
  ["in single quotes", (sh) => sh`printf '[%s]' '"${NASTY}'`, `["${NASTY}]`],
  ["in a substitution", (sh) => sh`printf '[%s]' "$(printf %s ${NASTY})"`, `[${NASTY}]`],
  ["in a case", (sh) => sh`printf '[%s]' "$(case x in x) printf %s ${NASTY};; esac)" ${"a b"}`, `[${NASTY}][a b]`],
  ["in nested brackets", (sh) => sh`printf '[%s]' "$( ( (:) ; printf %s ${NASTY}) )"`, `[${NASTY}]`],
  ["in backticks", (sh) => sh`printf '[%s]' "\`printf %s ${NASTY}\`"`, `[${NASTY}]`],
  ["after a comment", (sh) => sh`# it's ${NASTY}\nprintf '[%s]' ${NASTY}`, `[${NASTY}]`],
  ["after a here-document", (sh) => sh`cat <<E\nit's\nE\nprintf '[%s]' ${NASTY}`, `it's\n[${NASTY}]`],
  ["as an array", (sh) => sh`printf '[%s]' ${["a b", "*"]} ${[]} x${"y"}`, "[a b][*][xy]"],
  ["as flags", (sh) => sh`printf '[%s]' ${{ l: true, maxDepth: 2, color: false }}`, "[-l][--max-depth=2]"],
  ["by the ten thousand", (sh) => sh`printf '%s\n' ${Array(20_000).fill("some/file é.o")} | wc -l`, "20000\n"],
])("a value stays text %s", async (_name, work, stdout) => {
  expect(await running(work)).toMatchObject({ exitCode: 0, stdout });
});

test.each([
  [(sh) => sh`rm -r ${undefined}/x`, "a word of undefined"],
  [(sh) => sh`echo ${Promise.resolve()}`, "a word of a promise"],
  [(sh) => sh`echo ${"a\0"}`, "NUL"],
  [(sh) => sh`printf '\0'`, "a line with a NUL"],
  [(sh) => sh`echo \\${"a"}`, "after a backslash"],
  [(sh) => sh`echo $((1 + ${"a"}))`, "in arithmetic"],
  [(sh) => sh`cat <<E\n${"a"}\nE`, "in a here-document"],
  [(sh) => sh`cat <<A <<-'B C'\nA\n\tB\n${"a"}\nB C`, "in a here-document"],
  [(sh) => sh`cat <<${"E"}`, "in a here-document"],
  [(sh) => sh`echo $[${"a"}]`, "in arithmetic"],
  [(sh) => sh`echo \${${"HOME"}}`, "in a variable's name"],
  [(sh) => sh`echo \${HOME:${"1"}}`, "index or offset"],
  [(sh) => sh("echo a"), "template tag"],
  [(sh) => sh({ cwd: "sub/file" })`true`, "no such folder"],
  [(sh) => sh({ cwd: "nowhere" })`true`, "no such folder"],
])("%s is refused", async (work, text) => {
  expect(await running(work)).toMatchObject({ exitCode: 1, stdout: "", stderr: expect.stringContaining(text) });
});

test("settings give a configured tag", async () => {
  let result: unknown;
  const { stdout, stderr } = await running(async (sh) => {
    result = await sh({ capture: true, quiet: true, env: { A: "1" } })({
      check: false,
      cwd: "sub",
      env: { B: "2" },
    })`ls; echo $A$B >&2; exit 3`;
  });
  expect([result, stdout, stderr]).toEqual([{ exitCode: 3, stdout: "file\n", stderr: "12\n" }, "", ""]);
});

test("the line is echoed, without secrets, and a non-zero exit throws", async () => {
  const { stderr, exitCode } = await running(
    (sh, task) => sh`false ${"a b"} ${{ key: task.token }}`,
    ["--token", "hunter2"],
  );
  expect([exitCode, lines(stderr)[0]]).toEqual([1, "$ false 'a b' '--key=********'"]);
  expect(stderr).not.toContain("hunter2");
});

test("toArgv", () => {
  expect(toArgv({ o: "a b", tag: ["x", "y"], dryRun: true, none: undefined, n: 0 })).toEqual([
    "-o",
    "a b",
    "--tag=x",
    "--tag=y",
    "--dry-run",
    "-n",
    "0",
  ]);
});

describe("under the runner", () => {
  const { start, thrud } = tasks(
    [
      "export default class extends Tasks {",
      '  @command("talk <x>") async talk(x) { await this.sh`printf ${x}; sleep 0.1; echo ${x}; printf ${x}`; this.context.stdout.write("own"); }',
      '  @command("wait <n>") wait(n) { return this.sh({ quiet: true })`(trap "" INT TERM; sleep ${n}) & (sleep ${n} &); echo ready; sleep ${n}`; }',
      '  @command("next") next() { console.log("next"); }',
      '  @after async done() { if (this.context.path[1] === "wait") await this.sh({ quiet: true })`echo after`; }',
      "}",
    ].join("\n"),
  );

  test("-j keeps lines whole", async () => {
    const { stdout, stderr } = await thrud("-j 2 talk[a] talk[b]");
    expect(lines(stdout).sort()).toEqual(["a", "aa", "b", "bb", "own", "own"]);
    expect(stderr).toMatch(/; running: talk.*Ran 2 tasks/s);
  });

  test.each([
    ["the runner alone", "SIGINT", 1, 130],
    ["the runner alone", "SIGTERM", 1, 143],
    ["its whole group", "SIGINT", -1, 130],
  ])("a signal to %s (%s) starts nothing new, and leaves no orphans", async (_name, signal, sign, exitCode) => {
    const seconds = `60.${process.pid}${exitCode}`;
    const { child, saw, done } = start(`-k wait[${seconds}] next`, { detached: true });
    await saw("ready");
    process.kill(sign * child.pid, signal);
    expect(await done).toMatchObject({ signal, stdout: "ready\nafter\n", stderr: "" });
    expect(execFileSync("ps", ["-A", "-o", "args"], { encoding: "utf8" })).not.toContain(`sleep ${seconds}`);
  });
});
