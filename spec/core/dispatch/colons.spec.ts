import { Command, command, lazy, onError, option, resume, UnknownCommandError } from "thrud";
import { breakingChanges, describe } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { lines, printed, words } from "../../helpers/commands.js";

@command("cloud")
class Cloud extends Command {
  @command("login") login() {
    this.context.say("cloud login");
  }
}

@command({ subcommands: [lazy("cloud", "The cloud", async () => ({ default: Cloud }))] })
class Base extends Command {
  @option("--color [when]") color;
  @command("db seed [file]", { aliases: ["fill"] }) seed(file) {
    this.context.say(`db seed ${file} ${this.color}`);
  }
  @command("db schema dump:all") dump() {
    this.context.say("dump:all");
  }
  @command("db secret", { hidden: true }) secret() {}
  @command("open <url>") open(url) {
    this.context.say(url);
  }
}
@command("app", { colons: true })
class Joined extends Base {}
@command("app")
class Spaced extends Base {}

test.each([
  ["db:seed a:b", "db seed a:b undefined"],
  ["db:fill", "db seed undefined undefined"],
  ["--color db:seed", "db seed undefined true"],
  ["--color a:b db:seed", "db seed undefined a:b"],
  ["db:schema:dump:all", "dump:all"],
  ["db schema:dump:all", "dump:all"],
  ["db:schema dump:all", "dump:all"],
  ["cloud:login", "cloud login"],
  ["open db:seed", "db:seed"],
])("with colons, %j prints %j", async (line, expected) => {
  expect(await printed(Joined, line)).toBe(expected);
});

test.each(["help db:seed", "db:seed --help"])("%j shows the command's help", async (line) => {
  expect(await printed(Joined, line)).toContain("Usage: app db seed");
});

test.each([
  [Joined, "db:sed", ["db:seed"]],
  [Joined, "db:", ["db"]],
  [Joined, "open:x", ["open"]],
  [Spaced, "db:seed", ["db seed"]],
  [Spaced, "db:sed", ["db seed"]],
  [Spaced, "cloud:login", ["cloud login"]],
  [Spaced, "seed", ["db seed"]],
  [Spaced, "help fill", ["db seed"]],
  [Spaced, "secret", []],
  [Spaced, "db:secret", []],
])("%o %j is unknown, and suggests %j", async (App, line, suggestions) => {
  const { exitCode, error } = await capture(App, words(line));
  expect(exitCode).toBe(2);
  expect(error.suggestions).toEqual(suggestions);
});

test("a handler can resume with a suggestion of several words", async () => {
  class Forgiving extends Spaced {
    @onError(UnknownCommandError) guess(error) {
      return resume(error.suggestions[0]);
    }
  }
  expect(await printed(Forgiving, "seed x")).toBe("db seed x undefined");
});

test.each([
  [Joined, "db:s", ["db:seed", "db:schema"]],
  [Joined, "db:schema:", ["db:schema:dump:all"]],
  [Joined, "cloud:", ["cloud:login"]],
  [Spaced, "db:s", []],
])("%o completes %j to %j", async (App, word, expected) => {
  expect(lines(await printed(App, ["completion", "fish", "--", word]))).toEqual(expected);
});

test("dropping colons is a breaking change", async () => {
  expect(breakingChanges(await describe(Joined), await describe(Spaced))).toMatchObject([{ kind: "removed" }]);
  expect(breakingChanges(await describe(Spaced), await describe(Joined))).toEqual([]);
});
