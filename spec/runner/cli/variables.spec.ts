import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

const { said, thrud, start, edit } = builder(
  `@command("show") @option("--force") @option("--define <pair>") show({ define }) { console.log(stage, process.env.STAGE, define); }
  @command("take <word>") take(word) { console.log(stage, process.env.STAGE, word); }
  @command("fail <word>") async fail() { await this.sh\`cat; exit 3\`; }
  @command("nap <word>") async nap() { await this.sh\`echo $$ > pid; echo napping; exec sleep 30\`; }
  @command("nested <word>") async nested() { await this.sh\`$THRUD show STAGE=inner\`; }`,
  { "sub/file": "" },
  'const stage = process.env.STAGE ?? "dev"; fs.appendFileSync("loads", "x");',
);

test.each([
  ["show STAGE=prod", "prod prod undefined", 1],
  ["STAGE=a show STAGE=b", "b b undefined", 1],
  ["-- show STAGE=prod", "prod prod undefined", 1],
  ["show --define STAGE=prod", "dev undefined STAGE=prod", 1],
  ["show --define=x STAGE=prod", "prod prod x", 1],
  ["take -- STAGE=prod", "dev undefined STAGE=prod", 1],
  ["show --force STAGE=prod", "prod prod undefined", 2],
  ["-C sub take STAGE=prod", "dev undefined STAGE=prod", 2],
  ["STAGE=a take STAGE=b", "a a STAGE=b", 2],
  ["nested A=1", "inner inner undefined", 3],
])("thrud %s: the task file loads with the line's variables, and no others", async (line, shown, loads) => {
  expect(await edit(`rm -f loads; $THRUD ${line}; wc -c < loads`)).toBe(`${shown}\n${loads}`);
});

test("the process that loads it again has the input, and gives the exit code", async () => {
  expect(await thrud("fail A=1", { input: "typed" })).toMatchObject({ exitCode: 3, stdout: "typed" });
  expect(await said("take STAGE=x", { env: { STAGE: "outer" } })).toEqual(["outer outer STAGE=x"]);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])("that process ends with its children on %s", async (signal) => {
  const { child, saw, done } = start("nap A=1");
  await saw("napping\n");
  child.kill(signal);
  expect((await done).signal).toBe(signal);
  expect(await edit("ps -o stat= -p $(cat pid) | grep -v Z || true")).toBe("");
});
