import { argument, Command, command, desc, lazy, option } from "thrud";
import { describe, toMan, toMarkdown } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { lacks, run } from "../../helpers/processes.js";
import { scratch } from "../../helpers/scratch.js";

const AWKWARD = ".so /etc/hostname \\fB 'q' \"d\" <b>*x*</b> [a](b) `c` | ~ Zoë 日本 🎉";

@command("deploy", { examples: [".hidden ``` \\n"] })
@desc(AWKWARD, `'br second\n\n# third https://example.com/${"long/".repeat(30)}`)
class Deploy extends Command {
  @argument("<name>") name;
  @option("--token <t>", { secret: true, group: 'A "group"' }) token = "hunter2";
  @option("--id <n>", { type: "bigint", desc: AWKWARD }) id = 1n;
  run() {}
}

@command("app", { version: "1.0", subcommands: [lazy("deploy", "Deploys", async () => ({ default: Deploy }))] })
class App {
  @command("internal", { hidden: true }) internal() {}
}

test("help --format gives what thrud/docs does, for the whole tree and with no secret", async () => {
  const description = await describe(App);
  const [json, markdown, man] = await Promise.all(
    ["json", "markdown", "man"].map(async (format) => (await capture(App, ["help", "--format", format])).stdout),
  );
  expect([JSON.parse(json), markdown, man]).toEqual([description, toMarkdown(description), toMan(description)]);
  expect(description).toMatchObject({ formatVersion: 1, name: "app", version: "1.0" });
  expect(description.commands.map(({ path }) => path.join(" "))).toEqual(["app", "app internal", "app deploy"]);
  expect(json + markdown + man).not.toContain("hunter2");
  expect(markdown + man).not.toContain("internal");
  expect((await capture(App, ["help", "--format=pdf"])).error.code).toBe("invalid-value");
});

test("in Markdown, an author's text stays text", async () => {
  const markdown = toMarkdown(await describe(App));
  expect(markdown).toContain("\\\\fB 'q' \"d\" &lt;b&gt;\\*x\\*&lt;/b&gt; \\[a\\](b) \\`c\\` \\| \\~ Zoë");
  expect(markdown).toContain("\n\\# third");
  expect(markdown).toContain("````text\n.hidden ``` \\n\n````");
});

test.skipIf(lacks("man")).each([50, 80, 200])("man renders it at %i columns without warnings", async (width) => {
  const cwd = scratch({ "app.1": toMan(await describe(App)) });
  const { stdout, stderr } = await run(["man", "--warnings=w", "-l", "app.1"], { cwd, env: { MANWIDTH: `${width}` } });
  expect(stderr).toBe("");
  for (const text of [AWKWARD, "'br second", ".hidden ``` \\n", "--id <n>"]) {
    expect(stdout.replace(/\s+/g, " ")).toContain(text);
  }
});
