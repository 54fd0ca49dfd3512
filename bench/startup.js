import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { measure, median, printResults, printTable, ratio } from "./measure.js";
import { compile, emptyNode, node, otherNodes, out, write } from "./workspace.js";

const PEERS = ["citty", "cac", "stricli", "commander", "clipanion", "yargs", "oclif"];
export const INSTALLED = /^installing foo force=true verbose=false from main\n$/;
export const INSTALL = ["install", "foo", "--force"];
export const HELPED = /Replace an installed copy/;
export const HELP = ["install", "--help"];
/** With this in thrud's place, what is left is the cost of the app's own decorators, one import and one console.log. */
const NOTHING = `const decorator = () => () => {};
  export { decorator as argument, decorator as command, decorator as desc, decorator as option };
  export class Command {}
  export const start = () => console.log("done");`;

const textOf = (folder, name) => readFileSync(join(folder, name), "utf8");
const everyApp = (args, expected) =>
  ["thrud", ...PEERS].map((name) => node(name, name === "oclif" ? "oclif/run.js" : `${name}.js`, args, expected));
const fastestPeer = (results, peers = PEERS) =>
  peers.toSorted((one, other) => median(results.get(one).times) - median(results.get(other).times))[0];

export function run(rounds) {
  write("", { "saying.ts": textOf(out, "thrud.ts").replace("console.log", "this.context.say") });
  compile("thrud.ts", "saying.ts");
  write("", {
    "floor.js": textOf(out, "thrud.js").replace('"thrud"', '"nothing"'),
    "node_modules/nothing/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/nothing/index.js": NOTHING,
  });
  const results = measure(
    [
      ...everyApp(INSTALL, INSTALLED),
      node("thrud, with context.say", "saying.js", INSTALL, INSTALLED),
      node("thrud's app, on a library that does nothing", "floor.js", INSTALL, /done/),
      node("one console.log", "print.js", [], /done/),
      emptyNode,
    ],
    rounds,
  );
  printResults("app install foo --force", results, [fastestPeer(results), emptyNode.name]);
}

export function help(rounds) {
  compile("thrud.ts");
  const tab = node("thrud, one Tab", "thrud.js", ["completion", "bash", "--", "app install --f", "--f"], /^--force\n$/);
  const results = measure([...everyApp(HELP, HELPED), tab], rounds);
  printResults("app install --help, piped", results, [fastestPeer(results)]);
}

/** Three of the apps as `bundle` ships them, beside the two peers as they are installed. */
export async function shipped(rounds) {
  const { bundle } = await import("thrud/bundle");
  const apps = { thrud: "thrud.ts", cac: "cac.js", citty: "citty.js" };
  for (const [name, file] of Object.entries(apps))
    await bundle(join(out, file), { bin: join(out, `shipped/${name}.cjs`) });
  const files = [
    ...Object.keys(apps).map((name) => [`${name}, shipped`, `shipped/${name}.cjs`]),
    ...["cac", "citty"].map((name) => [`${name}, as installed`, `${name}.js`]),
  ];
  const rows = [process.execPath, ...otherNodes()].flatMap((runtime) => {
    const version = execFileSync(runtime, ["--version"], { encoding: "utf8" }).trim();
    return [
      [INSTALL, INSTALLED],
      [HELP, HELPED],
    ].map(([args, expected]) => {
      const cases = files.map(([name, file]) => ({ name, words: [runtime, file, ...args], expected, cwd: out }));
      const results = measure(cases, rounds);
      const ours = results.get("thrud, shipped").times;
      const against = (form) => {
        const peer = fastestPeer(
          results,
          ["cac", "citty"].map((name) => `${name}, ${form}`),
        );
        return `${ratio(ours, results.get(peer).times)}, ${peer.split(",")[0]}`;
      };
      return [version, args.join(" "), median(ours).toFixed(1), against("as installed"), against("shipped")];
    });
  });
  printTable(
    "Shipped",
    ["Node", "Line", "ms", "vs the fastest peer as installed", "vs the fastest peer shipped"],
    rows,
  );
}

/** The same app, with all but `install` turned into lazy commands. Their modules are never loaded. */
export function lazy(rounds) {
  const entries = Array.from(
    { length: 999 },
    (_, n) => `lazy("c${n}", "Command ${n}", () => import("./commands/c${n}.js")),`,
  );
  const source = textOf(out, "thrud.ts")
    .replace("import {", "// @ts-nocheck\nimport { lazy,")
    .replace(/const others = .*?^\}\);/ms, `const others = [\n${entries.join("\n")}\n];`);
  write("", { "lazy.ts": source, "unlisted.ts": source.replace(", ...others]", "]") });
  compile("thrud.ts", "lazy.ts", "unlisted.ts");
  const cases = [
    node("10 commands", "thrud.js", INSTALL, INSTALLED),
    node("1,000 lazy commands", "lazy.js", INSTALL, INSTALLED),
    node("the same file, with the 999 not listed", "unlisted.js", INSTALL, INSTALLED),
  ];
  printResults("Lazy commands", measure(cases, rounds), ["10 commands"]);
}

/** The same app, with its commands in a folder: `install` alone in a file beside 9 others, or beside 999. */
export function found(rounds) {
  const source = textOf(out, "thrud.ts");
  const [head, base, install] = [/^import .*$/m, /^abstract class.*?^\}/ms, /^@command\("install.*?^\}/ms].map(
    (pattern) => pattern.exec(source)[0],
  );
  const other = 'import { Base } from "../base.js";\nexport default class extends Base { run() {} }';
  const sizes = [10, 1000];
  for (const size of sizes) {
    write(`found-${size}`, {
      "base.ts": `${head}\nexport ${base}`,
      "commands/install.ts": `${head}\nimport { Base } from "../base.js";\n${install}\nexport default Install;`,
      "app.ts": `${head}
        import { discover } from "thrud/plugins";
        import { Base } from "./base.js";
        @command("app", { subcommands: [discover(new URL("./commands/", import.meta.url))] })
        class App extends Base {}
        await start(App);`,
      ...Object.fromEntries(Array.from({ length: size - 1 }, (_, n) => [`commands/c${n}.js`, other])),
    });
  }
  compile("thrud.ts", ...sizes.flatMap((size) => [`found-${size}/app.ts`, `found-${size}/commands/install.ts`]));
  const cases = [
    node("10 commands", "thrud.js", INSTALL, INSTALLED),
    node("a folder of 10", "found-10/app.js", INSTALL, INSTALLED),
    node("a folder of 1,000", "found-1000/app.js", INSTALL, INSTALLED),
  ];
  printResults("Commands found in a folder", measure(cases, rounds), ["10 commands", "a folder of 10"]);
}
