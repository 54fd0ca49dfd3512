// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const LINES = [
  ["sh`printf [%s] ${[\"a  'b' \\\\ $c\\n\", '', '*']} ${'é=1'}`", "[a  'b' \\ $c\n][][*][é=1]"],
  ['sh({ env: { A: "\'$a\\n" } })`printenv A`', "'$a\n\n"],
  ["sh({ env: { LANG: undefined } })`printenv A LANG OLDPWD`", "exit 1"],
  ["sh({ env: { 'a-b': '1', UID: '2' } })`printenv a-b UID`", "1\n2\n"],
  ["sh({ cwd: 'a b' })`ls`", "file\n"],
  ["sh`ls -d in`", "in\n"],
  ["sh`sh -c 'kill -9 $$'`", "exit 137"],
  ["sh`no-such-program`", "exit 127"],
  ["sh`for n in 3 4 5; do (: >&$n) && echo open; done; exit 3`", "exit 3"],
  ["sh({ strict: true })`false | cat`", "exit 1"],
  ["(process.umask(0o027), sh`umask`)", "0027\n"],
  ["sh`cat`", "typed"],
];

const { thrud } = builder(
  `@command("go <earlier> <at>") async go(earlier, at) {
    const sh = this.sh({ quiet: true, check: false });
    for (let n = 0; n < earlier; n++) await sh\`true\`;
    const { exitCode } = await [${LINES.map(([line]) => `() => ${line}`)}][at]();
    this.context.stdout.write(exitCode ? "exit " + exitCode : "");
  }
  @command("parents") async parents() {
    for (let n = 0; n < 12; n++) await this.sh\`sh -c 'echo $PPID'\`;
  }`,
  { in: "", "a b/file": "" },
);

test.concurrent.each(LINES.map((row, at) => [...row, at]))(
  "%s is the same early and late in a run",
  async (_line, stdout, at) => {
    for (const earlier of [0, 10])
      expect(await thrud(`go ${earlier} ${at}`, { input: "typed" })).toMatchObject({ exitCode: 0, stdout });
  },
);

test.each(["parents", "-j 2 parents"])("one shell starts the later lines of %j", async (line) => {
  const parents = (await thrud(line)).stdout.trim().split("\n");
  expect([parents.length, new Set(parents).size]).toEqual([12, 2]);
});
