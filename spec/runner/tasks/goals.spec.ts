import { describe, expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { BUILD, MEMBERS, workspace } from "../../helpers/workspaces.js";

const COMMIT = "git add -A && git -c user.name=a -c user.email=a@example.com commit -qm a";
const START = `printf 'node_modules\\ndist\\n' > .gitignore; git init -qb main; ${COMMIT}; git switch -qc work`;
const TEST =
  '@command("test") @inputs(".", "!dist") @needs("build") test() { console.log("test:" + this.package.name); }';

describe.concurrent("--affected keeps the goals that a change can reach", () => {
  test.each([
    ["nothing", "true", ""],
    ["a commit", `echo 2 > packages/ui/src/index; ${COMMIT}`, "ui web"],
    ["an edit", "echo 2 > packages/core/src/index", "core ui web"],
    ["an untracked file", "touch 'packages/docs/a new\\nfile'", "docs"],
    ["a deletion", "git rm -qr packages/docs/README", "docs"],
    ["a move", "git mv packages/docs/README packages/web/README", "docs web"],
    ["an undeclared file", "touch README", ""],
    ["the task file", "echo 'console.error(1)' >> Thrudfile.ts", "core docs ui web"],
    ["a commit on the other branch", `git switch -q main; touch packages/ui/new; ${COMMIT}; git switch -q work`, ""],
  ])("%s", async (_, change, tested) => {
    const { edit, said } = workspace({ members: BUILD + TEST, files: { ...MEMBERS, "packages/docs/README": "a" } });
    await edit(`${START}; ${change}`);
    const names = (await said("--affected main test")).flatMap((line) => line.match(/(?<=^test:@acme\/).*/) ?? []);
    expect(names.sort().join(" ")).toBe(tested);
  });

  test.each([
    ["no repository", "true", "main"],
    ["an unknown ref", START, "nowhere"],
    ["a ref that looks like a flag", START, "--all"],
  ])("with %s, all run", async (_, setUp, ref) => {
    const { edit, thrud } = workspace();
    await edit(setUp);
    const { stdout, stderr } = await thrud(`--affected=${ref} build`);
    expect(stderr).toContain(`warning: cannot tell what has changed since "${ref}", so all tasks run`);
    expect(stdout.match(/@acme/g)).toHaveLength(4);
  });

  test("without a workspace, a gathering task stands for its parts, and a task with unknown inputs stays", async () => {
    const { edit, said } = builder(
      `@command("all") @needs("out/a", "out/b", "lint", "linked") all() {}
      @rule("out/%", "src/%") one({ target }) { made(target); }
      @command("linked") @inputs("links") linked() { console.log("linked"); }
      @command("lint") lint() { console.log("lint"); }`,
      { "src/a": "", "src/b": "" },
    );
    await edit(`mkdir links; ln -s ../src/b links/b; ${START}; echo 2 > src/b`);
    expect(await said("--affected main all")).toEqual(["out/b", "lint", "linked"]);
  });
});

describe.concurrent("--shard", () => {
  test("puts each goal in exactly one part, and runs its prerequisites", async () => {
    const shards = [1, 2, 3].map((part) => workspace({ members: BUILD + TEST }).built(`--shard ${part}/3 test`));
    expect(await Promise.all(shards)).toEqual(["core test:core ui web test:web", "docs test:docs", "core ui test:ui"]);
  });

  test("a part without goals does nothing", async () => {
    expect(await workspace().thrud("--shard 2/2 core:build")).toMatchObject({ exitCode: 0, stdout: "" });
  });

  test.each(["0/2", "3/2", "1", "a/b"])("refuses %s", async (value) => {
    const { exitCode, stderr } = await workspace().thrud(`--shard ${value} build`);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("--shard")]);
  });
});

test.concurrent("a task's own flag wins over a new flag of the runner", async () => {
  const { said } =
    builder(`@option("--shard <n>") shard; @option("--affected") affected; @option("--cache") cache = true;
    @option("--check-inputs") check; @command("t") t() { console.log(this.shard, this.affected, this.cache, this.check); }`);
  expect(await said("t --shard x --affected --no-cache --check-inputs")).toEqual(["x true false true"]);
});
