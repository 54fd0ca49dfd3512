import { Command, command, option, parse } from "thrud";
import { breakingChanges, describe, toMan } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { commandWith, lines, words } from "../../helpers/commands.js";

const wrapper = (settings, options = {}) =>
  commandWith({
    settings,
    options: { verbose: "-v, --verbose", ...options },
    arguments: { first: "[first]", rest: "[rest...]" },
  });

test.each([
  [{ keepUnknown: true }, "a --grep slow -v --x=1 b", true, "a --grep slow --x=1 b"],
  [{ keepUnknown: true }, "--inspect a -vx -verbose", false, "--inspect a -vx -verbose"],
  [{ keepUnknown: true }, "--x -- -v --", false, "--x -v --"],
  [{ keepUnknown: true }, "--help", false, "--help"],
  [{ keepUnknown: true, passthrough: true }, "--x -v a -v", true, "--x a -v"],
  [{ passthrough: 2 }, "box -v ls -v -- --x", true, "box ls -v -- --x"],
  [{ passthrough: 2 }, "box ls -v", false, "box ls -v"],
  [{ passthrough: 2 }, "box -- -v", false, "box -v"],
  [{ passthrough: 3 }, "a b -v c --x", true, "a b c --x"],
  [{ passthrough: 1 }, "a -v", false, "a -v"],
])("with %j, %j gives -v as %j and the words %j", async (settings, line, verbose, kept) => {
  const [first, ...rest] = words(kept);
  expect(await parse(class extends wrapper(settings) {}, words(line))).toMatchObject({ verbose, first, rest });
});

test.each([
  [{ passthrough: 2 }, "box --x ls", 'unknown option "--x"'],
  [{ passthrough: 1.5 }, "", "App: passthrough is 1.5."],
  [{ keepUnknown: true }, "--verbose=perhaps", "invalid value"],
])("with %j, %j is refused", async (settings, line, message) => {
  await expect(parse(wrapper(settings), words(line))).rejects.toThrow(message);
});

@command("app", { keepUnknown: true, default: "test" })
class App extends Command {
  @option("-v") verbose = false;
  @command("test [words...]") test(given) {
    this.context.say(given.join(" "));
  }
  @command("one <word>") one() {}
  @command("strict [words...]", { keepUnknown: false }) strict() {}
}

test.each([
  ["test --x -v y", { stdout: "--x y\n" }],
  ["--x -v y", { stdout: "--x y\n" }],
  ["test --x --help", { stdout: expect.stringContaining("(unknown options stay among the arguments)") }],
  ["one a --x=secret", { exitCode: 2, stderr: expect.stringContaining('unknown option "--x" for') }],
  ["strict --x", { exitCode: 2 }],
])("methods inherit keepUnknown: %j", async (line, result) => {
  expect(await capture(App, words(line))).toMatchObject(result);
});

test("the man page and Tab know where options end", async () => {
  const Ssh = wrapper({ passthrough: 2 });
  expect(toMan(await describe(Ssh))).toContain("[rest...]\\fR\n(from here on, no word is an option)");
  const offered = async (line) => lines((await capture(Ssh, ["completion", "fish", "--", ...words(line)])).stdout);
  expect(await offered("box --v")).toEqual(["--verbose"]);
  expect(await offered("box ls --v")).toEqual([]);
});

test.each([
  [wrapper({}), wrapper({ keepUnknown: true }), []],
  [wrapper({ passthrough: 1 }), wrapper({ passthrough: true }), []],
  [wrapper({ keepUnknown: true }), wrapper({}), ["unknown options are no longer kept"]],
  [
    wrapper({ keepUnknown: true }),
    wrapper({ keepUnknown: true }, { x: "-x" }),
    ["-x no longer stays among the arguments"],
  ],
  [
    wrapper({ passthrough: true }),
    wrapper({ passthrough: 2 }),
    ['"passthrough" of the command changed from true to 2'],
  ],
])("breaking change %#", async (old, now, messages) => {
  const changes = breakingChanges(await describe(old), await describe(now));
  expect(changes.map(({ message }) => message.slice("app: ".length))).toEqual(messages);
});
