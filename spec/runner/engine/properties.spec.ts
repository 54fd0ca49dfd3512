import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builder } from "../../helpers/builds.js";

/** `SEEDS=100 npm test` tries more. */
const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 4) }, (_, n) => n + 1);
const EDITS = 14;
const KINDS = ["file", "folder", "rule", "outputs", "check", "plain"];

function randomFrom(seed) {
  let state = seed * 7919;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return { below, pick: (list) => list[below(list.length)] };
}

function randomProject({ below, pick }) {
  const graph = [];
  for (const name of Array.from({ length: 9 }, (_, n) => `t${n}`)) {
    const needs = graph.filter(() => below(3) === 0).map((task) => task.name);
    const [glob, option, variable, uses] = [2, 3, 4, 2].map((odds) => below(odds) === 0);
    graph.push({ name, kind: pick(KINDS), by: pick(["time", "content"]), needs, glob, option, variable, uses });
  }
  const methods = graph.map(
    ({ name }) => `  ${name}(build) { perform("${name}", "word", this, build.uses && build); }`,
  );
  const project = builder("", {
    "graph.json": JSON.stringify(graph),
    "graph.js": readFileSync(join(import.meta.dirname, "fixtures/graph.js"), "utf8"),
    "Thrudfile.js": `import { declare, perform } from "./graph.js";\nexport default declare(class {\n  all() {}\n${methods.join("\n")}\n});`,
    "headers/0": "",
    "headers/1": "",
    ...Object.fromEntries(graph.flatMap(({ name }) => ["a", "deep/b"].map((file) => [`src/${name}/${file}`, "0"]))),
  });
  return { ...project, graph };
}

test.concurrent.each(SEEDS)(
  "after any edit a run equals a clean one, and the next does nothing: seed %i",
  async (seed) => {
    const random = randomFrom(seed);
    const { below, pick } = random;
    const { graph, edit, said } = randomProject(random);
    const settings = { mode: "a", LEVEL: "1" };
    const line = (flags = "") => `LEVEL=${settings.LEVEL} $THRUD ${flags} all -- --mode ${settings.mode}`;
    const tree = "grep -r '' out seen | sort";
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
    };

    await edit(`rm Thrudfile.ts; mkdir out seen; ${line()}`);
    const history = [];
    for (let n = 1; n <= EDITS; n++) {
      for (let count = 1 + below(2); count > 0; count--) {
        history.push(changes[pick(Object.keys(changes))](pick(graph).name, n));
        await edit(history.at(-1));
      }
      const incremental = await edit(`${line(pick(["", "-j 3"]))} > /dev/null && ${tree}`);
      const clean = await edit(`mkdir -p clean/{out,seen}; cp -r src headers graph.js* Thrudfile.js clean
      cd clean; ${line()} > /dev/null && ${tree}; rm -r "$PWD"`);
      expect(clean).not.toBe("");
      expect(incremental, history.join("\n")).toBe(clean);
      const again = await said(`all -- --mode ${settings.mode}`, { env: { LEVEL: settings.LEVEL } });
      expect(again, history.join("\n")).toEqual([]);
    }
  },
);
