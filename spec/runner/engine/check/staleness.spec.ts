import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Disk } from "../../../../src/runner/engine/files/disk.js";
import {
  Backups,
  Checker,
  type DeclaredFiles,
  ProjectFiles,
  RecordedBuild,
  recordSkipped,
  type Target,
  type Task,
} from "../../../../src/runner/engine/index.js";
import { sourcesHash } from "../../../../src/runner/engine/state/format-1.js";
import { scratch, write } from "../../../helpers/scratch.js";

function plainTask(name: string, fields: Partial<Task> = {}): Task {
  const task = {
    id: name,
    name,
    prerequisites: [],
    target: undefined,
    neededFiles: [],
    declared: undefined,
    ...fields,
  };
  return { namedPrerequisites: task.prerequisites, ...task };
}

/** A task like one that `@file` declares. */
function fileTask(path: string, trait: Target["trait"], ...prerequisites: Task[]): Task {
  return plainTask(path, { target: { path, trait }, prerequisites });
}

/** A task like one that `@inputs` and `@outputs` declare. */
function declaredTask(name: string, inputs: string[], outputs: string[], ...prerequisites: Task[]): Task {
  const declared: DeclaredFiles = { inputs, outputs, clean: false, alwaysRuns: false };
  return plainTask(name, { declared, prerequisites });
}

/** A project with the sources src/a and src/b. Each check and each build starts afresh, like a new run of thrud. */
class Project {
  readonly folder = scratch();
  readonly fingerprint = new Map([
    ["code Thrudfile.ts", "1"],
    ["option --mode", "1"],
    ["variable CC", "1"],
  ]);
  callsUses = false;
  /** Each write gets a later modification time, whatever the resolution of the file system's clock. */
  private clock = 1000;

  constructor() {
    this.write({ "src/a": "a", "src/b": "b" });
  }

  write(files: Record<string, string>): void {
    write(this.folder, files);
    for (const file of Object.keys(files)) this.touch(file);
  }

  touch(file: string, time = ++this.clock): void {
    fs.utimesSync(join(this.folder, file), time, time);
  }

  remove(file: string): void {
    fs.rmSync(join(this.folder, file), { recursive: true });
  }

  damageState(): void {
    this.write({ ".thrud/state/damaged.records": "{" });
  }

  /** @param wouldRun Makes the check part of a dry run, which would have run these tasks. */
  check(task: Task, wouldRun?: Task[]) {
    const files = new ProjectFiles(
      this.folder,
      { declared: new Map(), isOrphan: () => false, othersDeclaring: () => [] },
      { write() {} },
    );
    const source = { fingerprintOf: () => new Map(this.fingerprint), callsUses: () => this.callsUses };
    const checker = new Checker<Task>(files, source, wouldRun !== undefined);
    for (const other of wouldRun ?? []) checker.wouldRun.add(other);
    return checker.check(task);
  }

  /** Records a build whose body writes `written`. */
  build(
    task: Task,
    written: Record<string, string>,
    { end = "finish", uses = [] as string[], invoked = [] as Task[] } = {},
  ) {
    const check = this.check(task);
    // With a start in the future, no discovered input looks as if it had changed during the build.
    const build = new RecordedBuild(check, new Backups(check.current.files.disk), Date.now() + 60_000);
    this.write(written);
    build.use(uses);
    const report = { fingerprint: this.fingerprint, invoked, isSuccessful: end !== "late failure" };
    if (end === "fail") build.fail(report);
    else if (end !== "kill") {
      build.verify();
      build.finish(report);
    }
  }

  skip(task: Task): void {
    const check = this.check(task);
    recordSkipped(check);
    check.current.files.store.save();
  }
}

type Change = (project: Project) => unknown;
type Row = [name: string, change: Change, expected: { reason: string; overwritesEdits: boolean } | undefined];

const FRESH = undefined;
const overwrites = (reason: string) => ({ reason, overwritesEdits: true });
const keepsEdits = (reason: string) => ({ reason, overwritesEdits: false });

/** For each row: sets a new project up, applies the row's change and checks `task`. */
function table(task: Task, setUp: Change, rows: Row[]): void {
  test.each(rows)("%s", (_, change, expected) => {
    const project = new Project();
    setUp(project);
    change(project);
    expect(project.check(task).stale).toEqual(expected);
  });
}

const target = fileTask("out", { sources: ["src/a", "src/b"] });
const UNFINISHED = "its last build did not finish";
const DAMAGED = "the record of its last build is damaged";

describe("a target that is compared by time", () => {
  const rebuild = (end: string) => (project: Project) => project.build(target, { out: "half" }, { end });
  table(target, (project) => project.build(target, { out: "ab" }), [
    ["nothing changes", () => {}, FRESH],
    ["another file changes", (project) => project.write({ "src/c": "c" }), FRESH],
    ["the target is edited", (project) => project.write({ out: "mine" }), FRESH],
    ["the target is removed", (project) => project.remove("out"), overwrites("it is missing")],
    ["a source is edited", (project) => project.write({ "src/a": "x" }), overwrites("src/a changed")],
    ["a source is touched", (project) => project.touch("src/a"), keepsEdits("src/a is newer")],
    ["a source gets an older time", (project) => project.touch("src/a", 1), keepsEdits("src/a changed")],
    [
      "one source is touched and a later one is edited",
      (project) => project.write({ "src/a": "a", "src/b": "x" }),
      overwrites("src/b changed"),
    ],
    [
      "the code changes",
      ({ fingerprint }) => fingerprint.set("code Thrudfile.ts", "2"),
      keepsEdits("the code in Thrudfile.ts changed"),
    ],
    [
      "an option changes",
      ({ fingerprint }) => fingerprint.set("option --mode", "2"),
      keepsEdits("the option --mode changed"),
    ],
    [
      "a variable is added",
      ({ fingerprint }) => fingerprint.set("variable LD", "1"),
      keepsEdits("the variable LD changed"),
    ],
    [
      "a variable is dropped",
      ({ fingerprint }) => fingerprint.delete("variable CC"),
      keepsEdits("the variable CC changed"),
    ],
    ["a rebuild is killed", rebuild("kill"), overwrites(UNFINISHED)],
    ["a rebuild throws", rebuild("fail"), keepsEdits(UNFINISHED)],
    ["a rebuild fails without throwing", rebuild("late failure"), keepsEdits(UNFINISHED)],
    [
      "a source changes during a rebuild",
      (project) => project.build(target, { "src/a": "x" }),
      overwrites("src/a changed"),
    ],
    ["the state is damaged", (project) => project.damageState(), keepsEdits(DAMAGED)],
  ]);

  test.each([
    [["src/a"], overwrites("src/b was added")],
    [["src/a", "src/b", "src/c"], overwrites("src/c was removed")],
    [["src/b", "src/a"], keepsEdits("its inputs are in another order")],
  ])("it was last built from %j", (sources, expected) => {
    const project = new Project();
    project.write({ "src/c": "c" });
    project.build(fileTask("out", { sources }), { out: "" });
    expect(project.check(target).stale).toEqual(expected);
  });

  test("a missing source is an error, unless a dry run has skipped a prerequisite that might create it", () => {
    const project = new Project();
    const generate = plainTask("generate");
    const task = fileTask("out", { sources: ["src/c"] }, generate);
    expect(() => project.check(task)).toThrow("its source src/c does not exist, and nothing builds it");
    expect(project.check(task, [generate]).stale).toEqual(overwrites("src/c is missing"));
  });
});

describe("a target that is compared by content", () => {
  const task = fileTask("out", { sources: ["src/a"], by: "content" });
  table(task, (project) => project.build(task, { out: "a" }), [
    ["a source is touched", (project) => project.touch("src/a"), FRESH],
    ["a source is edited", (project) => project.write({ "src/a": "x" }), overwrites("src/a changed")],
  ]);
});

describe("a target without a record", () => {
  const adoptThen = (change: Change) => (project: Project) => {
    project.skip(target);
    change(project);
  };
  table(target, (project) => project.write({ out: "ab" }), [
    ["it is newer than its sources", () => {}, FRESH],
    ["a source is newer", (project) => project.touch("src/b"), overwrites("src/b is newer")],
    [
      "its code calls uses",
      (project) => Object.assign(project, { callsUses: true }),
      keepsEdits("the files that it uses are not on record"),
    ],
    ["the state is damaged", (project) => project.damageState(), keepsEdits(DAMAGED)],
    ["it is adopted", adoptThen(() => {}), FRESH],
    [
      "it is adopted, then a source gets an older time",
      adoptThen((project) => project.touch("src/a", 1)),
      keepsEdits("src/a changed"),
    ],
  ]);
});

describe("a target with a record in format 1", () => {
  const task = fileTask("out", { sources: ["src/a"], by: "content" });
  const writeState = (project: Project, sources: string[]) => {
    const entry = {
      at: 1,
      status: "built",
      owned: true,
      sources,
      hash: sourcesHash(sources, new Disk(project.folder)),
    };
    const state = JSON.stringify({ formatVersion: 1, damagedAt: 0, targets: [["out", entry]] });
    project.write({ out: "a", ".thrud/state/old.json": state });
  };
  table(task, (project) => writeState(project, ["src/a"]), [
    ["a source is touched", (project) => project.touch("src/a"), FRESH],
    [
      "a source is edited",
      (project) => project.write({ "src/a": "x" }),
      overwrites("the content of its sources changed"),
    ],
    ["it had other sources", (project) => writeState(project, ["src/b"]), overwrites("its list of sources changed")],
  ]);
});

describe("a target with a depfile", () => {
  const task = fileTask("out", { sources: ["src/a"], depfile: "out.d" });
  const withoutRecord = (change: Change) => (project: Project) => {
    project.remove(".thrud");
    change(project);
  };
  table(task, (project) => project.build(task, { out: "ab", "out.d": "out: src/a src/b\n" }), [
    ["nothing changes", () => {}, FRESH],
    ["a listed file is edited", (project) => project.write({ "src/b": "x" }), overwrites("src/b changed")],
    ["a listed file is touched", (project) => project.touch("src/b"), keepsEdits("src/b is newer")],
    ["a listed file is removed", (project) => project.remove("src/b"), overwrites("src/b was removed")],
    ["the depfile is removed", (project) => project.remove("out.d"), keepsEdits("out.d is missing")],
    ["the record is lost", withoutRecord(() => {}), FRESH],
    [
      "the record and the depfile are lost",
      withoutRecord((project) => project.remove("out.d")),
      keepsEdits("out.d is missing"),
    ],
    [
      "the record and a listed file are lost",
      withoutRecord((project) => project.remove("src/b")),
      overwrites("src/b was removed"),
    ],
  ]);
});

describe("a target that discovers inputs through uses and invoke", () => {
  const invoked = declaredTask("lint", ["src/b"], []);
  const task = fileTask("out", { sources: ["src/a"] });
  const setUp = (project: Project) => {
    project.write({ "include/x.h": "x" });
    project.build(invoked, {});
    project.build(task, { out: "a" }, { uses: ["include", "optional.h"], invoked: [invoked] });
  };
  table(task, setUp, [
    ["nothing changes", () => {}, FRESH],
    [
      "a used folder gets a new file",
      (project) => project.write({ "include/y.h": "" }),
      overwrites("include/y.h was added"),
    ],
    ["a missing file appears", (project) => project.write({ "optional.h": "" }), overwrites("optional.h was added")],
    [
      "an input of the invoked task is edited",
      (project) => project.write({ "src/b": "x" }),
      overwrites("src/b changed"),
    ],
  ]);
});

describe("a task with @inputs and @outputs", () => {
  const task = declaredTask("build", ["src"], ["dist"]);
  table(task, (project) => project.build(task, { "dist/a": "a" }), [
    ["nothing changes", () => {}, FRESH],
    ["the record is lost", (project) => project.remove(".thrud"), overwrites("it has not run yet")],
    ["an input is touched", (project) => project.touch("src/a"), FRESH],
    ["an input is edited", (project) => project.write({ "src/a": "x" }), overwrites("src/a changed")],
    ["an input is added", (project) => project.write({ "src/c": "c" }), overwrites("src/c was added")],
    ["an input is removed", (project) => project.remove("src/b"), overwrites("src/b was removed")],
    ["an output is touched", (project) => project.touch("dist/a"), FRESH],
    ["an output is edited", (project) => project.write({ "dist/a": "x" }), keepsEdits("dist/a was changed")],
    ["an output is removed", (project) => project.remove("dist/a"), keepsEdits("dist/a is missing")],
    ["another file appears among the outputs", (project) => project.write({ "dist/notes": "" }), FRESH],
  ]);

  test("it stays stale if the body does not create an output", () => {
    const project = new Project();
    project.build(task, {});
    expect(project.check(task).stale).toEqual(keepsEdits("dist is missing"));
  });
});

describe("a task that edits its inputs in place", () => {
  const task = declaredTask("format", ["src"], ["src"]);
  table(task, (project) => project.build(task, { "src/a": "formatted" }), [
    ["nothing changes after its own edit", () => {}, FRESH],
    ["a file is edited", (project) => project.write({ "src/b": "x" }), keepsEdits("src/b was changed")],
    ["a file is added", (project) => project.write({ "src/c": "c" }), overwrites("src/c was added")],
  ]);
});

describe("a target with prerequisites", () => {
  const header = fileTask("header", { sources: ["src/a"] });
  const generate = declaredTask("generate", ["src/a"], ["gen"]);
  const lint = declaredTask("lint", ["src/b"], []);
  const task = fileTask("out", { sources: [] }, header, plainTask("group", { prerequisites: [generate] }), lint);
  const setUp = (project: Project) => {
    project.build(header, { header: "1" });
    project.build(generate, { gen: "1" });
    project.build(lint, {});
    project.build(task, { out: "1" });
  };
  const lintAnotherFile = (project: Project) => {
    project.write({ "src/b": "x" });
    project.build(lint, {});
  };
  table(task, setUp, [
    ["nothing changes", () => {}, FRESH],
    ["a target gets new content", (project) => project.build(header, { header: "2" }), overwrites("header changed")],
    [
      "a target gets the same content",
      (project) => project.build(header, { header: "1" }),
      keepsEdits("header is newer"),
    ],
    ["a target is missing", (project) => project.remove("header"), overwrites("header was not made")],
    [
      "an output behind a plain task gets new content",
      (project) => project.build(generate, { gen: "2" }),
      overwrites("gen changed"),
    ],
    ["an output gets the same content", (project) => project.build(generate, { gen: "1" }), FRESH],
    ["a task without outputs runs on the same inputs", (project) => project.build(lint, {}), FRESH],
    ["a task without outputs runs on other inputs", lintAnotherFile, overwrites("the inputs of lint changed")],
  ]);

  test.each([header, generate, lint])("a dry run would have run $name", (prerequisite) => {
    const project = new Project();
    setUp(project);
    expect(project.check(task, [prerequisite]).stale).toEqual(overwrites(`${prerequisite.name} would be rebuilt`));
  });
});

describe("a target without inputs", () => {
  const task = fileTask("key", { sources: [] });
  table(task, (project) => project.build(task, { key: "secret" }), [
    ["the code changes", ({ fingerprint }) => fingerprint.set("code Thrudfile.ts", "2"), FRESH],
    ["the target is removed", (project) => project.remove("key"), overwrites("it is missing")],
  ]);
});

describe("a stale target is protected from a rebuild", () => {
  const folder = fileTask("site", { sources: ["src/a"] });
  const key = fileTask("key", { sources: [] });

  test.each<[string, Task, Record<string, string>, string | undefined]>([
    ["not if it is unedited", target, { "src/a": "a" }, undefined],
    ["if it is edited and a source is only touched", target, { out: "mine", "src/a": "a" }, "which was edited"],
    ["not if it is edited and so is a source", target, { out: "mine", "src/a": "x" }, undefined],
    [
      "if it is a folder with an edited file",
      folder,
      { "site/page": "mine", "src/a": "a" },
      "in which site/page was edited",
    ],
    [
      "if it has no inputs and the state is damaged",
      key,
      { ".thrud/state/damaged.records": "{" },
      "which is made once",
    ],
  ])("%s", (_, task, written, protectedBecause) => {
    const project = new Project();
    project.build(target, { out: "ab" });
    project.build(folder, { "site/page": "a" });
    project.build(key, { key: "secret" });
    project.write(written);
    expect(project.check(task)).toMatchObject({ stale: { reason: expect.any(String) }, protectedBecause });
  });
});
