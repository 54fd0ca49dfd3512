import fs from "node:fs";
import { extname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { Disk } from "../../../../src/runner/engine/files/disk.js";
import type { TaskRecord } from "../../../../src/runner/engine/state/record.js";
import { Store } from "../../../../src/runner/engine/state/store.js";
import { scratch, write } from "../../../helpers/scratch.js";

const DAMAGE_WARNING = "the records in .thrud/state are damaged, or of a later version. Each task is rebuilt once.";

/** An empty project. Each store that `open` returns acts as another runner. */
function project() {
  const folder = scratch();
  const state = join(folder, ".thrud/state");
  const warnings: string[] = [];
  const names = () => fs.readdirSync(state);
  return {
    folder,
    state,
    warnings,
    open: () => new Store(new Disk(folder), (message) => warnings.push(message)),
    extensions: () => names().map(extname).sort(),
    onlyFile: () => join(state, names().join()),
  };
}

const stamp = (path: string, hash = "hash") => ({ path, size: 3, mtime: 1000.5, ctime: 2000.25, inode: 7, hash });

function record(at: number, fields: Partial<TaskRecord> = {}): TaskRecord {
  const lists = { inputs: [], discovered: [], discoveredPatterns: [], outputs: [], touched: [] };
  return { at, status: "built", fingerprint: new Map(), ...lists, ...fields };
}

/** The `at` of each record, by key. */
const timesIn = (store: Store) => Object.fromEntries([...store.records].map(([key, { at }]) => [key, at]));

describe("journal and snapshot", () => {
  test("reading and saving an empty store writes nothing", () => {
    const { open, folder, warnings } = project();
    const store = open();
    store.save();
    expect([store.records.size, store.isTrusted("a"), fs.readdirSync(folder), warnings]).toEqual([0, true, [], []]);
  });

  describe.each([
    [".journal", () => {}],
    [".records", (store: Store) => store.save()],
  ])("a %s file", (extension, finish) => {
    test.each<[string, Partial<TaskRecord>]>([
      ["the status started", { status: "started" }],
      ["the status failed", { status: "failed" }],
      ["the status adopted", { status: "adopted" }],
      ["the status imported", { status: "imported" }],
      ["a fingerprint", { fingerprint: new Map(Object.entries({ "code a.ts": "1", "option --mode": "2" })) }],
      ["inputs in order", { inputs: [stamp("b"), stamp("a")] }],
      ["discovered inputs", { discovered: [stamp("a.h")], discoveredPatterns: ["include", "*.h"] }],
      ["two stamps of one path", { inputs: [stamp("a", "old")], discovered: [stamp("a", "new")] }],
      ["unusual paths", { inputs: [stamp('a\n"b"'), stamp("größe"), stamp("__proto__")] }],
      [
        "each origin",
        {
          outputs: (["found", "written", "made", "presumed"] as const).map((origin) => ({
            stamp: stamp(origin),
            origin,
          })),
        },
      ],
    ])("keeps %s", (_, fields) => {
      const { open, extensions } = project();
      const store = open();
      store.append("\0key", record(5, fields));
      finish(store);
      expect(extensions()).toEqual([extension]);
      expect(open().records).toEqual(new Map([["\0key", record(5, fields)]]));
    });
  });

  test("deferred changes are only written by save", () => {
    const { open } = project();
    const store = open();
    store.append("old", record(1));
    store.setDeferred("old", undefined);
    store.setDeferred("new", record(2));
    expect([timesIn(store), timesIn(open())]).toEqual([{ new: 2 }, { old: 1 }]);
    store.save();
    expect(timesIn(open())).toEqual({ new: 2 });
  });

  test("a run that changes nothing leaves the snapshot alone", () => {
    const { open, onlyFile } = project();
    const store = open();
    store.append("a", record(1));
    store.save();
    const snapshot = onlyFile();
    open().save();
    expect(onlyFile()).toBe(snapshot);
  });

  test("save restores the records after a task has deleted .thrud", () => {
    const { open, folder } = project();
    const store = open();
    store.append("a", record(1));
    fs.rmSync(join(folder, ".thrud"), { recursive: true });
    store.append("b", record(2));
    store.save();
    expect(timesIn(open())).toEqual({ a: 1, b: 2 });
    expect(fs.readFileSync(join(folder, ".thrud/.gitignore"), "utf8")).toBe("*\n");
  });

  test("nextAt is above the last record's, even if the clock has gone back", () => {
    const store = project().open();
    const tomorrow = Date.now() + 86_400_000;
    store.append("a", record(tomorrow));
    expect(store.nextAt("a")).toBe(tomorrow + 1);
  });

  test("outputsOfOtherTasks follows the latest records", () => {
    const store = project().open();
    const output = { stamp: stamp("out"), origin: "made" } as const;
    store.append("a", record(1, { outputs: [output] }));
    expect([store.outputsOfOtherTasks("out", "a"), store.outputsOfOtherTasks("out", "b")]).toEqual([[], [output]]);
    store.append("a", record(2));
    store.append("b", record(2, { outputs: [output] }));
    expect([store.outputsOfOtherTasks("out", "a"), store.outputsOfOtherTasks("out", "b")]).toEqual([[output], []]);
  });
});

describe("two stores on one folder", () => {
  test("each refresh reads what the other store has appended", () => {
    const { open } = project();
    const [reader, writer] = [open(), open()];
    writer.append("größe", record(1));
    expect(timesIn(reader)).toEqual({});
    reader.refresh();
    writer.append("b", record(2));
    expect(timesIn(reader)).toEqual({ größe: 1 });
    reader.refresh();
    expect(timesIn(reader)).toEqual({ größe: 1, b: 2 });
  });

  describe.each([
    [1, 2],
    [2, 1],
  ])("with records at %i and %i, the later wins and no other is lost", (firstAt, secondAt) => {
    test.each([[[]], [[0]], [[1]], [[0, 1]], [[1, 0]]])("after saves by the stores %j", (savers: number[]) => {
      const { open, warnings } = project();
      const stores = [open(), open()] as const;
      stores[0].append("shared", record(firstAt));
      stores[1].append("shared", record(secondAt));
      stores[0].append("first", record(3));
      stores[1].append("second", record(4));
      for (const index of savers) stores[index]?.save();
      expect([timesIn(open()), warnings]).toEqual([{ shared: 2, first: 3, second: 4 }, []]);
    });
  });

  test("save keeps the journal of a running runner, and a later run merges everything", () => {
    const { open, extensions } = project();
    const running = open();
    running.append("a", record(1));
    const other = open();
    other.append("b", record(2));
    other.save();
    expect(extensions()).toEqual([".journal", ".records"]);
    running.append("c", record(3));
    running.save();
    open().save();
    expect([extensions(), timesIn(open())]).toEqual([[".records"], { a: 1, b: 2, c: 3 }]);
  });

  test.each([
    [1, [".journal", ".records"]],
    [25, [".records"]],
  ])("a journal from another machine that is %i hours old leaves %j", (hours, left) => {
    const { open, state, onlyFile, extensions } = project();
    open().append("a", record(1));
    const time = Date.now() / 1000 - hours * 3600;
    fs.utimesSync(onlyFile(), time, time);
    fs.renameSync(onlyFile(), join(state, "12+34+elsewhere+abc.journal"));
    const store = open();
    store.append("b", record(2));
    store.save();
    expect([extensions(), timesIn(open())]).toEqual([left, { a: 1, b: 2 }]);
  });
});

describe("a half-written line", () => {
  test.each([1, 2, 40])("that lacks %i bytes is ignored until it is complete", (missing) => {
    const { open, onlyFile, warnings } = project();
    const writer = open();
    writer.append("a", record(1, { status: "started" }));
    writer.append("a", record(2));
    const journal = fs.readFileSync(onlyFile());
    fs.truncateSync(onlyFile(), journal.length - missing);
    const reader = open();
    expect(reader.records.get("a")?.status).toBe("started");
    fs.appendFileSync(onlyFile(), journal.subarray(-missing));
    reader.refresh();
    expect([reader.records.get("a")?.status, warnings]).toEqual(["built", []]);
  });

  test("from a failed write does not damage the next record", () => {
    const { open, onlyFile, warnings } = project();
    const store = open();
    store.append("a", record(1));
    const journal = onlyFile();
    const text = fs.readFileSync(journal, "utf8");
    // A folder in the journal's place makes the write fail.
    fs.rmSync(journal);
    fs.mkdirSync(journal);
    expect(() => store.append("b", record(2))).toThrow("cannot write to");
    fs.rmdirSync(journal);
    fs.writeFileSync(journal, text + text.slice(0, 30));
    store.append("c", record(3));
    expect([timesIn(open()), warnings]).toEqual([{ a: 1, c: 3 }, []]);
  });
});

describe("stored files", () => {
  /** One record in format 2. Format 3 adds the list of touched inputs. */
  const RECORD = [0, 5, 2, 0, 1, 0, 0, 0, 1, 1, 2];
  const stored = (fields: object = {}) =>
    JSON.stringify({
      formatVersion: 3,
      damagedAt: 0,
      texts: ["out", "in", "hash"],
      facts: [[["code a.ts", "1"]]],
      stamps: [1, 3, 1000.5, 2000.25, 7, 2, 0, 3, 1000.5, 2000.25, 7, 2],
      records: [...RECORD, 0],
      ...fields,
    });

  test.each([
    [2, RECORD],
    [3, [...RECORD, 0]],
  ])("format %i is read", (formatVersion, records) => {
    const { open, state, warnings } = project();
    write(state, { "a.records": stored({ formatVersion, records }), "notes.txt": "not a state file" });
    const expected = record(5, {
      fingerprint: new Map([["code a.ts", "1"]]),
      inputs: [stamp("in")],
      outputs: [{ stamp: stamp("out"), origin: "made" }],
    });
    expect([open().records, warnings]).toEqual([new Map([["out", expected]]), []]);
  });

  test.each([
    ["a later format", "b.records", stored({ formatVersion: 4 })],
    ["a journal in a later format", "b.journal", `${stored({ formatVersion: 4 })}\n`],
    ["an empty snapshot", "b.records", ""],
    ["a truncated snapshot", "b.records", stored().slice(0, -9)],
    ["other JSON", "b.records", "null"],
    ["an index outside its table", "b.records", stored({ texts: [] })],
    ["a number among the strings", "b.records", stored({ texts: ["out", "in", 1] })],
    ["an incomplete stamp", "b.records", stored({ stamps: [1, 3] })],
    ["an incomplete record", "b.records", stored({ records: [0, 5, 2] })],
    ["an unknown status", "b.records", stored({ records: [0, 5, 9, 0, 0, 0, 0, 0, 0] })],
    ["a whole journal line of garbage", "b.journal", "garbage\n"],
    ["a folder in place of a snapshot", "b.records/file", ""],
    ["a truncated file in format 1", "b.json", '{"formatVersion":1,'],
    ["a bad entry in format 1", "b.json", '{"formatVersion":1,"damagedAt":0,"targets":[["a",{}]]}'],
  ])("%s warns once, and no task is trusted until it is rebuilt", (_, name, text) => {
    const { open, state, warnings, extensions } = project();
    write(state, { "a.records": stored(), [name]: text });
    const store = open();
    expect([timesIn(store), store.isTrusted("out"), store.isTrusted("new")]).toEqual([{ out: 5 }, false, false]);
    store.append("new", record(store.nextAt("new")));
    store.save();
    const next = open();
    expect([next.isTrusted("out"), next.isTrusted("new")]).toEqual([false, true]);
    expect([extensions(), warnings]).toEqual([[".records"], [DAMAGE_WARNING]]);
  });

  test("a file in place of the state folder is damage, and is replaced", () => {
    const { open, folder, warnings, extensions } = project();
    write(folder, { ".thrud/state": "" });
    open().save();
    expect([open().isTrusted("a"), extensions(), warnings]).toEqual([false, [".records"], [DAMAGE_WARNING]]);
  });
});

describe("format 1", () => {
  /** A project with the fixture's targets and state files. */
  function upgraded() {
    const result = project();
    const fixture = join(import.meta.dirname, "../fixtures/format-1");
    fs.cpSync(join(fixture, "built"), join(result.folder, "out"), { recursive: true });
    fs.cpSync(join(fixture, "state"), result.state, { recursive: true });
    // Git stores no times. The state was written after the targets.
    for (const name of fs.readdirSync(result.state)) fs.utimesSync(join(result.state, name), 2000, 2000);
    for (const name of fs.readdirSync(join(result.folder, "out")))
      fs.utimesSync(join(result.folder, "out", name), 1000, 1000);
    return result;
  }

  test.each([
    ["out/a.txt", "imported", ["src/a.txt"], [], ["presumed"]],
    ["out/all", "imported", ["out/a.txt", "out/b.txt"], [], ["presumed"]],
    ["out/hashed", "imported", ["src/a.txt", "src/b.txt"], ["format 1"], ["presumed"]],
    ["out/killed", "started", ["src/a.txt"], [], ["presumed"]],
    ["NEWS", "imported", ["src/a.txt"], [], []],
  ])("%s becomes a record with the status %s", (key, status, inputs, fingerprintKeys, origins) => {
    const imported = upgraded().open().records.get(key) as TaskRecord;
    expect(imported.status).toBe(status);
    expect(imported.inputs.map(({ path }) => path)).toEqual(inputs);
    expect([...imported.fingerprint.keys()]).toEqual(fingerprintKeys);
    expect(imported.outputs.map(({ origin }) => origin)).toEqual(origins);
  });

  test("a target that is newer than the state gets an unknown stamp, since it was edited", () => {
    const { open, folder } = upgraded();
    fs.utimesSync(join(folder, "out/all"), 3000, 3000);
    expect(open().records.get("out/all")?.outputs).toMatchObject([{ stamp: { size: -1, hash: "" }, origin: "made" }]);
  });

  test("save replaces the old files with one snapshot of the same records", () => {
    const { open, extensions, warnings } = upgraded();
    const store = open();
    expect([store.records.size, extensions()]).toEqual([6, [".json", ".json"]]);
    store.save();
    expect([open().records, extensions(), warnings]).toEqual([store.records, [".records"], []]);
  });
});
