import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe as describeProgram } from "thrud/docs";
import { capture } from "thrud/testing";
import { expect, test } from "vitest";
import { connect } from "../../../addons/mcp/support.js";
import { project, scratch, write } from "../../../helpers/scratch.js";
import {
  defaultOf,
  expectedValue,
  haveOneValue,
  holdersOf,
  isComputed,
  MISSING,
  ownerAt,
  valueFor,
  variablesOf,
} from "./fixtures/model.js";
import { keyOf, programOf, textFor, wordsFor } from "./fixtures/program.js";

const WAYS = ["base", "base", "base", "mixin", "redeclared", "copy", "set", "decorator", "shared", "own"];
const number = fc.integer({ min: 1, max: 6 });
const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);

const commandOf = (ways) =>
  fc
    .record({
      way: fc.constantFrom(...ways),
      change: fc.constantFrom("none", "none", "default", "computed", "initialiser", "required", "env"),
      n: number,
      hasBody: fc.constantFrom(false, false, true),
      section: sometimes(sometimes(number)),
      usersSection: sometimes(sometimes(number)),
    })
    // A class that declares an option has no initialiser that could change it.
    .map((one) => {
      const isDeclaring = ["own", "shared", "decorator"].includes(one.way) && one.change === "initialiser";
      return { ...one, change: one.way === "none" || isDeclaring ? "none" : one.change };
    });

const cases = (...routes) =>
  fc
    .record({
      route: fc.constantFrom(...routes),
      kind: fc.constantFrom("switch", "value", "list", "count", "pairs"),
      parents: fc.array(commandOf([...WAYS, "none"]), { minLength: 1, maxLength: 3 }),
      leaf: commandOf(WAYS),
      caller: commandOf([...WAYS, "none"]),
      isIndirect: fc.boolean(),
      hasPrefix: fc.boolean(),
      spelling: fc.constantFrom("p-x", "p-x", "p-old"),
      typed: fc.array(fc.record({ depth: fc.nat(3), n: number }), { maxLength: 3 }),
      passed: sometimes(sometimes(number)),
      env: sometimes(
        fc.record({ name: fc.constantFrom("P_X", "X1", "X2", "Y1", "Y2"), n: number, isInFile: fc.boolean() }),
      ),
    })
    .map(wellFormed);

/** Leaves out what a route has no use for, and what would fail on a command other than the one that is watched. */
function wellFormed({ parents, leaf, ...run }) {
  const path = [...parents, leaf].map((one) => ({ ...one }));
  const [root] = path;
  const isCalled = run.route !== "typed" && run.route !== "tool";
  const caller = isCalled ? { ...run.caller } : undefined;
  const isWatched = (one) => one.way === "none" || holdersOf(path).includes(one);
  const reachesOthers = (one) =>
    path.some(({ way }) => way === "shared") && !path.slice(path.indexOf(one)).every(isWatched);
  const mayFail = (one) => one === caller || (isCalled && one === root) || !isWatched(one) || reachesOthers(one);
  for (const one of [...path, ...(caller ? [caller] : [])]) {
    if (one.change === "required" && mayFail(one)) one.change = "none";
  }
  if (isCalled) root.hasBody = false;
  // A caller's default also passes through a parent that all the commands have in common.
  if (isCalled && run.isIndirect && caller.change !== "env") caller.change = "none";
  const line = run.route === "typed" ? path : caller ? [root, caller] : [root];
  // The model does not follow a value up to a parent of one base, and from there down another way.
  const takesDetour = (owner) =>
    !holdersOf(path).includes(owner) && holdersOf(path).some((one) => haveOneValue(owner, one));
  const typed = run.typed
    .filter(({ depth }) => depth < line.length && ownerAt(line, depth))
    .filter(({ depth }) => caller || !takesDetour(ownerAt(line, depth)))
    .sort((one, other) => one.depth - other.depth)
    .slice(isCalled ? -1 : 0);
  return { ...run, path, caller, typed, passed: ["typed", "needs"].includes(run.route) ? undefined : run.passed };
}

const cwd = scratch();

/** The words, the variables and the files of a run. */
function inputsOf({ kind, path, caller, route, typed, env, spelling }, cwd) {
  const names = route === "tool" ? [] : caller ? ["go"] : path.slice(1).map((_, at) => `c${at + 1}`);
  const flagsAt = (at) => typed.filter(({ depth }) => depth === at).flatMap(({ n }) => wordsFor(kind, n, spelling));
  const configOf = (key) => {
    const sectionOf = (one) => (one[key] ? { [spelling]: valueFor(kind, one[key]) } : {});
    const nest = (inner, one, at) => ({ ...sectionOf(one), ...(inner && { [`c${at + 1}`]: inner }) });
    return JSON.stringify({ ...path.reduceRight(nest, undefined), ...(caller && { go: sectionOf(caller) }) });
  };
  const variables = env ? { [env.name]: textFor(kind, env.n) } : {};
  return {
    words: [...flagsAt(0), ...names.flatMap((name, at) => [name, ...flagsAt(at + 1)])],
    env: { XDG_CONFIG_HOME: join(cwd, "home"), ...(!env?.isInFile && variables) },
    files: {
      "app.config.json": configOf("section"),
      "home/app/config.json": configOf("usersSection"),
      ".env": env?.isInFile ? `${env.name}=${variables[env.name]}` : "",
    },
  };
}

async function actualValue(run) {
  const { words, env, files } = inputsOf(run, cwd);
  const { stdout, error } = await capture(programOf(run), words, { cwd: write(cwd, files), env });
  return error ? (error.code ?? error.message) : JSON.parse(stdout);
}

const check = (arbitrary, numRuns, property) => fc.assert(fc.asyncProperty(arbitrary, property), { seed: 18, numRuns });

test.each(["typed", "invoke by class", "invoke by words", "needs"])("the route %j gives the model's value", (route) =>
  check(cases(route), 500, async (run) => {
    expect(await actualValue(run)).toEqual(expectedValue(run.path, run));
  }),
);

test("a tool call gives the model's value", () => {
  const fixture = (name) => [name, readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8")];
  const main =
    'import { start } from "thrud"; import { programOf } from "./program.js"; await start(programOf(JSON.parse(process.env.CASE)));';
  const folder = project({ "main.js": main, ...Object.fromEntries(["model.js", "program.js"].map(fixture)) });
  const withFlag = cases("tool").filter(({ typed, path }) => typed.length > 0 && holdersOf(path).includes(path[0]));
  return check(withFlag, 12, async (run) => {
    const { words, env, files } = inputsOf(run, folder);
    const place = { cwd: write(folder, files), env: { ...env, CASE: JSON.stringify(run) }, command: process.execPath };
    const { client, call } = await connect(place, ["main.js", ...words, "mcp"]);
    const name = run.path
      .slice(1)
      .map((_, at) => `c${at + 1}`)
      .join("_");
    const input = run.passed ? { [keyOf(run.path.at(-1))]: valueFor(run.kind, run.passed) } : {};
    const { structuredContent } = await call(name, input).finally(() => client.close());
    expect(structuredContent).toEqual({ x: expectedValue(run.path, run) });
  });
});

test("moving a shared flag across a subcommand's name changes nothing for the command that runs", () =>
  check(fc.tuple(cases("typed"), number), 300, async ([run, n]) => {
    const depths = [...run.path.keys()].filter((depth) => holdersOf(run.path).includes(ownerAt(run.path, depth)));
    for (const depth of depths) {
      expect(await actualValue({ ...run, typed: [{ depth, n }] })).toEqual(valueFor(run.kind, n));
    }
  }));

test("the default, the variables and the requirement that help shows are those of the run", () =>
  check(cases("typed"), 300, async (given) => {
    const path = given.path.map((one) => ({ ...one, section: undefined, usersSection: undefined }));
    const run = { ...given, path, typed: [], env: undefined };
    const { commands } = await describeProgram(programOf(run));
    const { options } = commands.find((one) => one.path.length === path.length && one.tool);
    const shown = options.find(({ flags }) => flags.includes("--p-x"));
    const absent = { switch: false, count: 0 }[run.kind];
    expect(shown.computedDefault === true).toBe(isComputed(path, run.kind));
    if (!shown.computedDefault)
      expect(shown.required ? MISSING : (shown.default ?? absent)).toEqual(await actualValue(run));
    expect(await actualValue(run)).toEqual(defaultOf(path, run.kind));
    const variables = [shown.env, ...(shown.otherEnv ?? [])];
    expect(variables.toSorted()).toEqual(variablesOf(path).toSorted());
    for (const name of variables) {
      expect(await actualValue({ ...run, env: { name, n: 5 } })).toEqual(valueFor(run.kind, 5));
    }
  }));
