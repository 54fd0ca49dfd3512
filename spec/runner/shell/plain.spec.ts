import { expect, test } from "vitest";
import { baseEnv } from "../../helpers/processes.js";
import { TASK_IMPORTS, tasks } from "../../helpers/runner.js";
import { scratch, write } from "../../helpers/scratch.js";
import { cwd, running } from "../../helpers/shell.js";

const bin = scratch({ show: '#!/bin/sh\necho "$PPID"; printf "[%s]" "$@"', bare: "#!\necho bare", locked: "" });
const env = { PATH: `${bin}:${baseEnv.PATH}` };

test.each([
  [(sh) => sh`show a  -b=é,c/@1`, "[a][-b=é,c/@1]"],
  [(sh) => sh`\n  show ${"$a  *"} ${""} ${[]} ${{ n: 1 }}\n`, "[$a  *][][-n][1]"],
  [(sh) => sh`${["show", "a"]}b c${["d", "e"]}${"f"}`, "[ab][cd][ef]"],
  [(sh) => sh`show '' "it's ${["a", "b"]}"'$x ${"$&"}' "${[]}" $${5}`, "[][it's a b$x $&][][$5]"],
])("%s starts its program without a shell", async (work, shown) => {
  expect(await running(work, [], env)).toMatchObject({ exitCode: 0, stdout: `${process.pid}\n${shown}` });
});

test.each([
  [(sh) => sh`A=1 printenv A`, 0, "1\n"],
  [(sh) => sh`exit ${3}`, 3, ""],
  [(sh) => sh`ls -d s*b "$PWD/sub" -1`, 0, expect.stringMatching(/\/sub\nsub\n$/)],
  [(sh) => sh`basename a\nbasename b`, 0, "a\nb\n"],
  [(sh) => sh`basename a #b`, 0, "a\n"],
  [(sh) => sh`${[]}`, 0, ""],
  [(sh) => sh`bare`, 0, "bare\n"],
  [(sh) => sh`${bin}/locked`, 126, ""],
  [(sh) => sh`no-such-program`, 127, ""],
])("%s still goes as the shell has it", async (work, exitCode, stdout) => {
  const ran = await running(work, [], env);
  expect([ran.exitCode, ran.stdout]).toEqual([exitCode, stdout]);
});

test("the programs that are installed for the task file lead PATH, the nearest first", async () => {
  const program = (text) => `#!/bin/sh\necho ${text}`;
  const { said } = tasks("", {
    "app/Thrudfile.ts": `${TASK_IMPORTS} export default class extends Tasks {
      @command("go") async go() { await this.sh({ cwd: "/" })\`ls\`; await this.sh\`far | cat\`; }
    }`,
    "app/node_modules/.bin/ls": program("near"),
    "node_modules/.bin/ls": program("hidden"),
    "node_modules/.bin/far": program("far"),
  });
  expect(await said("-C app go")).toEqual(["near", "far"]);
});

test("a program of its own does not run what is installed where its user stands", async () => {
  write(cwd, { "node_modules/.bin/planted": "#!/bin/sh" });
  expect((await running((sh) => sh`planted`)).exitCode).toBe(127);
});
