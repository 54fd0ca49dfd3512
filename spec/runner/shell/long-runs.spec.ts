// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are the source of task files
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { run } from "../../helpers/processes.js";

const LINES = [
  ["sh`printf [%s] ${[\"a  'b' \\\\ $c\\n\", '', '*']} ${'é=1'}`", "[a  'b' \\ $c\n][][*][é=1]"],
  ['sh({ env: { A: "\'$a\\n" } })`printenv A`', "'$a\n\n"],
  ["sh({ env: { LANG: undefined } })`printenv A LANG OLDPWD`", "exit 1"],
  ["sh({ env: { 'a-b': '1', UID: '2' } })`printenv a-b UID`", "1\n2\n"],
  ["sh({ env: { GROUPS: 'staff' } })`printenv GROUPS`", "staff\n"],
  ["sh({ cwd: 'a b' })`ls`", "file\n"],
  ["sh`ls -d in`", "in\n"],
  ["sh`sh -c 'kill -9 $$'`", "exit 137"],
  ["sh({ capture: true })`sh -c 'kill $$'`.then(({ stderr }) => (console.log([stderr]), {}))", "[ '' ]\n"],
  ["sh`no-such-program`", "exit 127"],
  ["sh`for n in 3 4 5; do (: >&$n) && echo open; done; exit 3`", "exit 3"],
  ["sh({ strict: true })`false | cat`", "exit 1"],
  ["(process.umask(0o027), sh`umask`)", "0027\n"],
  ["sh`cat`", "typed"],
];

const { thrud, edit } = builder(
  `@command("go <earlier> <at>") async go(earlier, at) {
    const sh = this.sh({ quiet: true, check: false });
    for (let n = 0; n < earlier; n++) await sh\`true\`;
    const { exitCode } = await [${LINES.map(([line]) => `() => ${line}`)}][at]();
    this.context.stdout.write(exitCode ? "exit " + exitCode : "");
  }
  @command("crash <earlier>") async crash(earlier) {
    const sh = this.sh({ quiet: true, check: false });
    for (let n = 0; n < earlier; n++) await sh\`true\`;
    console.log((await sh\`sh -c 'kill -9 $$'\`).exitCode);
  }
  @command("parents") async parents() {
    console.log(process.pid);
    for (let n = 0; n < 20; n++) await this.sh\`sh -c 'echo $PPID'\`;
  }`,
  { in: "", "a b/file": "" },
);

test.concurrent.each(LINES.map((row, at) => [...row, at]))(
  "%s is the same as the first line of a run and as the twentieth",
  async (_line, stdout, at) => {
    for (const earlier of [0, 19])
      expect(await thrud(`go ${earlier} ${at}`, { input: "typed" })).toMatchObject({ exitCode: 0, stdout });
  },
);

test.each(["parents", "-j 2 parents"])("the runner itself starts every program of %j", async (line) => {
  const parents = (await thrud(line)).stdout.trim().split("\n");
  expect([parents.length, new Set(parents).size]).toEqual([21, 1]);
});

// /bin/sh is bash on Fedora and Arch. Only the processes that this command starts see the mount.
const WITH_BASH_AS_SH = `unshare -Urm bash -c 'mount --bind /bin/bash "$(readlink -f /bin/sh)" && exec "$@"' -`;
const canMount = (await run(["sh", "-c", `${WITH_BASH_AS_SH} true`])).exitCode === 0;

test.for([
  ["the system's sh", ""],
  ["bash as sh", WITH_BASH_AS_SH],
])("with %s and GROUPS set, a killed program prints nothing, early or late", async ([_name, prefix], { skip }) => {
  skip(prefix !== "" && !canMount, "unshare cannot mount here");
  for (const earlier of [0, 19]) {
    expect(await edit(`${prefix} env GROUPS=staff PASSWORD=secret $THRUD -q crash ${earlier} 2>&1`)).toBe("137");
  }
});
