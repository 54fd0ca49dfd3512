import { expect, test } from "vitest";
import { tasks } from "../../helpers/runner.js";

const { thrud, said } = tasks(`import { UsageError } from "thrud";
  class Base extends Tasks {
    @option("--count <n>", { type: "integer" }) count = 1;
    @onError(UsageError) mend(error) {
      console.log(error.constructor.name, error.word ?? error.flag);
      const { TO } = process.env;
      return TO === undefined ? 7 : resume(TO || undefined);
    }
  }
  @command("inner", { default: "leaf" }) class Inner extends Base {
    @command("leaf [word]") @option("--deep") leaf(word, { deep }) { console.log("leaf", word, deep); }
  }
  @command("outer", { default: "inner", subcommands: [Inner] }) class Outer extends Base {}
  @command("tasks", { subcommands: [Outer], default: "outer" })
  export default class extends Base {
    @command("build") @option("-f, --force") @option("--os <name>") @option("--tag <t...>", { greedy: true })
    build({ force, os, tag }) { console.log("build", force, os, tag.join("+"), this.count); }
    @command("test [file]") @needs("build") @option("-w") test(file, { w }) { console.log("test", file, w, this.count); }
    @command("greet <who>") @needs("build") greet(who) { console.log("greet", who); }
    @command("top") @needs("outer") top() {}
  }`);

test.concurrent.each([
  ["build -- --froce", "UnknownOptionError --froce"],
  ["test -- --froce", "UnknownOptionError --froce"],
  ["test -- -wx", "UnknownOptionError -x"],
  ["test -- --os", "MissingValueError --os"],
  ["build -- stray", "UnexpectedArgumentError stray"],
  ["greet -- --froce", "UnknownOptionError --froce"],
])("the handlers see the fault in %s", async (line, text) => {
  expect(await thrud(line)).toMatchObject({ exitCode: 7, stdout: `${text}\n`, stderr: "" });
});

test.concurrent.each([
  ["test -- --froce", "--force", ["build true undefined  1", "test undefined false 1"]],
  ["test -- --so=mac a", "--os", ["build false mac  1", "test a false 1"]],
  ["test -- --froce -w", "", ["build false undefined  1", "test undefined true 1"]],
  ["test -- -xw", "", ["build false undefined  1", "test undefined true 1"]],
  ["test -- -w --os", "mac", ["build false mac  1", "test undefined true 1"]],
  ["test -- --count many", "3", ["build false undefined  3", "test undefined false 3"]],
])("%s is resumed once, with %j", async (line, TO, expected) => {
  expect((await said(line, { env: { TO } })).slice(1)).toEqual(expected);
});

test("a handler that mends nothing is not asked for ever", async () => {
  expect(await thrud("test -- --froce", { env: { TO: "--farce" } })).toMatchObject({ exitCode: 2 });
});

test.concurrent.each([
  ["greet -- --force bob", ["build true undefined  1", "greet bob"]],
  ["test -- --force a", ["build true undefined  1", "test a false 1"]],
  ["test -- --os mac a", ["build false mac  1", "test a false 1"]],
  ["test -- --tag a b", ["build false undefined a+b 1", "test undefined false 1"]],
])("in %s, a prerequisite's options decide which words are arguments", async (line, expected) => {
  expect(await said(line)).toEqual(expected);
});

test.concurrent.each([
  ["", "leaf undefined false"],
  ["word", "leaf word false"],
  ["-- word --deep", "leaf word true"],
  ["outer", "leaf undefined false"],
  ["outer word --deep", "leaf word true"],
  ["outer --deep word", "leaf word true"],
  ["outer[word] -- --deep", "leaf word true"],
  ["outer:inner top", "leaf undefined false"],
  ["top -- --deep", "leaf undefined true"],
])("a default may be a namespace with a default: thrud %s", async (line, expected) => {
  expect(await said(line)).toEqual([expected]);
});
