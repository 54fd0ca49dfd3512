import { expect, test } from "vitest";
import { builder } from "../../../helpers/builds.js";

const FORMATTER = '@inputs("src") @outputs("src")';
const WITH_REPORT = '@inputs("src") @outputs("src", "report.txt")';

test.concurrent.each([
  [FORMATTER, '@inputs("src")', "check"],
  [FORMATTER, '@inputs("src/a.ts")', "check"],
  [FORMATTER, '@inputs("**/*.ts")', "check"],
  [FORMATTER, '@needs("src/a.ts")', "check"],
  [FORMATTER, '@file("out", "src/a.ts")', "check"],
  [FORMATTER, '@needs("fmt") @inputs("src")', "fmt check"],
  ['@inputs("./src/**/*.ts") @outputs("src/**/*.ts")', '@inputs("src")', "check"],
  ['@inputs("src/**/*.ts") @outputs("src/")', '@inputs("src")', "check"],
  ['@inputs(".") @outputs(".")', '@inputs("src")', "check"],
  [WITH_REPORT, '@inputs(".")', "check"],
  [WITH_REPORT, '@inputs("report.txt")', "fmt check"],
  ['@inputs("src") @outputs("src/gen")', '@inputs("src")', "fmt check"],
])("beside a task with %s, one with %s runs: %s", async (formatter, reader, ran) => {
  const { said } = builder(
    `@command("fmt") ${formatter} fmt() { console.log("fmt"); }
    @command("check") ${reader} check() { console.log("check"); }`,
    { "src/a.ts": "" },
  );
  expect((await said("check")).join(" ")).toBe(ran);
});
