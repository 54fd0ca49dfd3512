import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";
import { scratch } from "../../helpers/scratch.js";

/** `SEEDS=100 npm test` tries more. */
const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 4) }, (_, n) => n + 1);
const EDITS = 14;
const KINDS = ["file", "folder", "rule", "outputs", "emptied", "incremental", "check", "plain"];

function randomFrom(seed) {
  let state = seed * 7919;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return { below, pick: (list) => list[below(list.length)] };
}

function randomProject({ below, pick }, withCache) {
  const graph = [];
  for (const name of Array.from({ length: 12 }, (_, n) => `t${n}`)) {
    // Each task needs some of the three before it, which gives a deep graph with diamonds.
    const needs = graph
      .slice(-3)
      .filter(() => below(2) === 0)
      .map((task) => task.name);
    const [glob, option, variable, uses, readsThrough] = [2, 3, 4, 2, 3].map((odds) => below(odds) === 0);
    const [kind, by] = [pick(KINDS), pick(["time", "content"])];
    graph.push({
      name,
      kind,
      by,
      needs,
      glob,
      option,
      variable,
      uses,
      readsThrough,
      cached: withCache && below(6) > 0,
    });
  }
  const methods = graph.map(
    ({ name }) => `  ${name}(build) { perform("${name}", "word", this, build.uses && build); }`,
  );
  const project = builder("", {
    "graph.json": JSON.stringify(graph),
    "graph.js": readFileSync(join(import.meta.dirname, "fixtures/graph.js"), "utf8"),
    "Thrudfile.js": `import { declare, format, perform } from "./graph.js";\nexport default declare(class {\n  all() {}\n  format() { format(); }\n${methods.join("\n")}\n});`,
    "headers/0": "",
    "headers/1": "",
    ...Object.fromEntries(graph.flatMap(({ name }) => ["a", "deep/b"].map((file) => [`src/${name}/${file}`, "0"]))),
  });
  return { ...project, graph };
}

test.concurrent.each(SEEDS.map((seed) => [seed, seed % 2 === 0]))(
  "after any edit a run equals a clean one, keeps the user's work, and leaves nothing to do: seed %i, cache %s",
  async (seed, withCache) => {
    const random = randomFrom(seed);
    const { below, pick } = random;
    const { graph, edit, said } = randomProject(random, withCache);
    const store = scratch();
    const settings = { mode: "a", LEVEL: "1" };
    const line = (flags = "") =>
      `THRUD_CACHE_DIR=${store} LEVEL=${settings.LEVEL} $THRUD ${flags} all -- --mode ${settings.mode}`;
    const tree = "grep -r '' out seen --exclude '*.tsbuildinfo' | sort";
    const inCleanCopy = (then) => `mkdir -p clean/{out,seen}; cp -r src headers graph.js* Thrudfile.js clean
      (cd clean; ${line("--no-cache")} > /dev/null && ${then}); rm -r clean`;
    /** A second checkout follows the first, and shares its store. */
    const inOtherCheckout = (then) => `mkdir -p other/{out,seen}; rm -rf other/{src,headers}
      cp -r src headers graph.js* Thrudfile.js other; (cd other; ${line()} > /dev/null 2>> ../log && ${then})`;
    const kindOf = (name) => graph.find((task) => task.name === name).kind;
    const changes = {
      change: (name, n) => `echo ${n} > src/${name}/a`,
      add: (name, n) => `echo ${n} > src/${name}/deep/${pick(["", "."])}${n}`,
      remove: (name) => `rm -f $(find src/${name}/deep -type f | sort | head -1)`,
      rename: (name, n) =>
        `for file in $(find src/${name}/deep -type f | sort | head -1); do mv $file $file.${n}; done`,
      older: (name, n) => `echo ${n} > src/${name}/a; touch -d '${n + 1} days ago' src/${name}/a`,
      sameTime: (name) => `cp -p src/${name}/a old; tr 0-9 1-90 < old > src/${name}/a; touch -r old src/${name}/a`,
      header: (_, n) => pick([`echo ${n} > headers/${below(3)}`, `rm -f headers/${below(3)}`]),
      code: (name, n) => `sed -i '/^  ${name}(/s/"word[0-9]*"/"word${n}"/' Thrudfile.js`,
      option: () => `true ${Object.assign(settings, { mode: pick(["a", "b"]) }).mode}`,
      variable: () => `true ${Object.assign(settings, { LEVEL: pick(["1", "2"]) }).LEVEL}`,
      lost: (name) => `rm -rf $(find out -path 'out/${name}*' | sort | ${pick(["head", "tail"])} -1)`,
      kill: (name, n) => `echo ${n} > src/${name}/a; ${pick(["KILL", "FAIL"])}=${name} ${line()}; true`,
      undone: (name) =>
        `cp -p src/${name}/a old; echo x > src/${name}/a; KILL=${name} ${line()}; cp -p old src/${name}/a`,
      duringBody: (name, n) => `echo ${n} > src/${name}/a; ${pick(["STASH", "ADD"])}=${name} ${line()}`,
      earlier: (_, n) => `rm -r src; cp -rp saved/${below(n)} src`,
      unformatted: (name, n) => `echo "${n} ${n}" > src/${name}/a; ${pick(["true", "$THRUD format"])}`,
      otherTool: (name, n) =>
        `echo ${n} > src/${name}/deep/tool${n}; ` +
        (["emptied", "incremental"].includes(kindOf(name)) ? inCleanCopy(`cp -rp out/${name} ../out`) : "true"),
    };
    /** The user writes into a task's outputs. A target that is edited is only replaced if its source changes too. */
    const userEdit = (name, n) => {
      if (["plain", "check", "incremental"].includes(kindOf(name))) return undefined;
      const isStray = kindOf(name) === "emptied" && below(2) === 0;
      const file = isStray ? `out/${name}/stray` : `$(find out/${name} -type f | sort | head -1)`;
      const isTarget = !["outputs", "emptied"].includes(kindOf(name));
      return `echo mine${n}. >> ${file}; ${isTarget ? `echo edit${n} > src/${name}/a` : ""}`;
    };

    await edit(`rm Thrudfile.ts; mkdir out seen saved; cp -rp src saved/0; ${line()}`);
    const history = [];
    const written = [];
    for (let n = 1; n <= EDITS; n++) {
      const ownEdit = below(3) === 0 ? userEdit(pick(graph).name, n) : undefined;
      if (ownEdit) written.push(`mine${n}.`);
      const kinds = new Set(Array.from({ length: 1 + below(3) }, () => pick(Object.keys(changes))));
      for (const kind of ownEdit ? [undefined] : kinds) {
        history.push(ownEdit ?? changes[kind](pick(graph).name, n));
        await edit(history.at(-1));
      }
      if (withCache && below(2)) await edit(inOtherCheckout("true"));
      const incremental = await edit(`cp -rp src saved/${n}; ${line(pick(["", "-j 3"]))} > /dev/null && ${tree}`);
      const clean = await edit(inCleanCopy(tree));
      expect(clean).not.toBe("");
      expect(incremental, history.join("\n")).toBe(clean);
      if (withCache) expect(await edit(inOtherCheckout(tree)), history.join("\n")).toBe(clean);
      expect(await edit(`diff -r src saved/${n}; true`), "a run changes no source").toBe("");
      const kept = await edit("grep -rh mine out .thrud/kept 2> /dev/null; true");
      for (const text of written) expect(kept, history.join("\n")).toContain(text);
      const again = await said(`all -- --mode ${settings.mode}`, { env: { LEVEL: settings.LEVEL } });
      expect(again, history.join("\n")).toEqual([]);
    }
    if (withCache) expect(await edit("cat log")).toContain("restored");
  },
);
