import { readFileSync } from "node:fs";
import { join } from "node:path";
import { measure, median, printResults } from "./measure.js";
import { compile, emptyNode, node, out, write } from "./workspace.js";

const PEERS = ["citty", "cac", "stricli", "commander", "clipanion", "yargs", "oclif"];
const INSTALLED = /^installing foo force=true verbose=false from main\n$/;
const INSTALL = ["install", "foo", "--force"];

const everyApp = (args, expected) =>
  ["thrud", ...PEERS].map((name) => node(name, name === "oclif" ? "oclif/run.js" : `${name}.js`, args, expected));
const fastestPeer = (results) =>
  PEERS.toSorted((one, other) => median(results.get(one).times) - median(results.get(other).times))[0];

export function run(rounds) {
  write("", { "logging.ts": readFileSync(join(out, "thrud.ts"), "utf8").replace("this.context.say", "console.log") });
  compile("thrud.ts", "logging.ts");
  const results = measure(
    [
      emptyNode,
      node("one console.log", "print.js", [], /done/),
      node("thrud, with console.log", "logging.js", INSTALL, INSTALLED),
      ...everyApp(INSTALL, INSTALLED),
    ],
    rounds,
  );
  printResults("app install foo --force", results, [emptyNode.name, fastestPeer(results)]);
}

export function help(rounds) {
  compile("thrud.ts");
  const tab = node("thrud, one Tab", "thrud.js", ["completion", "bash", "--", "app install --f", "--f"], /^--force\n$/);
  const results = measure([tab, ...everyApp(["install", "--help"], /Replace an installed copy/)], rounds);
  printResults("app install --help, piped", results, [fastestPeer(results)]);
}

/** The same app, with all but `install` turned into lazy commands. Their modules are never loaded. */
export function lazy(rounds) {
  const entries = Array.from(
    { length: 999 },
    (_, n) => `lazy("c${n}", "Command ${n}", () => import("./commands/c${n}.js")),`,
  );
  const source = readFileSync(join(out, "thrud.ts"), "utf8")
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
  const source = readFileSync(join(out, "thrud.ts"), "utf8");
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
