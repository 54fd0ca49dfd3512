// Each release builds a project, and the working tree then takes over the state files that it wrote.
import { describe, expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { lacksReleases, release } from "../../helpers/releases.js";
import { repository } from "../../helpers/scratch.js";

const TARGETS = `@rule("out/%", "src/%") copy({ target, sources }) { made(target, read(sources[0])); }
  @file("NEWS", "src/a") news({ target }) { console.log(target); fs.appendFileSync(target, "more"); }`;
const DECLARED = `@command("core") @inputs("src") @outputs("dist", { clean: true }) core() { made("dist/a", read("src/a")); }
  @command("ui") @needs("core") @inputs("src/b") @outputs("ui.js") ui() { made("ui.js"); }
  @command("test") @needs("ui") @inputs("src/b") test() { console.log("test"); }
  @command("deploy <tag>") @inputs("src/b") deploy(tag) { console.log(tag); }`;

/** Runs shell lines with a release as both the runner and the library, and then switches to the working tree. */
async function upgradedFrom(version, members, lines) {
  const project = builder(members, { "src/a": "a", "src/b": "b", NEWS: "mine", "dist/notes": "mine" });
  const use = (folder) => `rm -f node_modules/thrud; mkdir -p node_modules; ln -s '${folder}' node_modules/thrud`;
  await project.edit(`set -e; touch -d '1 day ago' NEWS; ${use(release(version))}
    thrud() { node node_modules/thrud/bin/thrud.js "$@"; }; ${lines}; ${use(repository)}`);
  return project;
}

describe.skipIf(lacksReleases()).concurrent("the state of a release", () => {
  test.each([
    ["0.1", 1],
    ["0.2", 2],
  ])("%s keeps targets fresh, and --clean loses nothing of the user's", async (version, format) => {
    const { thrud, edit } = await upgradedFrom(
      version,
      TARGETS,
      "thrud out/a out/b NEWS; sleep 0.05; echo mine > out/b",
    );
    expect(await edit("cat .thrud/state/*")).toContain(`"formatVersion":${format}`);
    expect(await thrud("out/a out/b NEWS")).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
    expect((await thrud("--clean")).stdout).toContain("removed out/a\n");
    expect(await edit("grep -rl mine . --include b --include NEWS | xargs -n 1 basename | sort -u | xargs")).toBe(
      "NEWS b",
    );
  });

  test("0.2 rebuilds once what its records cannot vouch for, and remembers which files were found", async () => {
    const { said, edit, read } = await upgradedFrom("0.2", DECLARED, "thrud test; thrud deploy v1; thrud deploy v2");
    expect(await said("test deploy[v1]")).toEqual(["test", "v1"]);
    expect(await said("test deploy[v1]")).toEqual([]);
    await edit("echo 2 > src/a; $THRUD test; $THRUD --clean");
    expect([await edit("ls dist"), read("dist/notes")]).toEqual(["notes", "mine"]);
  });
});
