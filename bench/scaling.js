import { measure, median, printTable, runOnce } from "./measure.js";
import { upToDate } from "./tasks.js";
import { node, thrud, write } from "./workspace.js";

const HEAD = `import { argument, command, decorate, desc, option, start } from "thrud";
import { needs } from "thrud/tasks";
const count = Number(process.argv[2] ?? 0);
const each = (make) => Array.from({ length: count }, (_, n) => make(n));
const body = () => class { run() {} };`;

function app(kind, source, expected) {
  write("scaling", { [`${kind}.js`]: `${HEAD}\n${source}` });
  return (count) => node("", `scaling/${kind}.js`, [`${count}`], expected);
}

function configList(count) {
  const cwd = write(`config-${count}`, {
    "app.config.json": JSON.stringify({ tag: Array(count).fill("a") }),
    "app.js": `${HEAD}
      class App { run() { console.log(this.tag.length); } }
      await start(decorate(App, [command("app", { config: "app" })], { tag: [option("--tag <t...>")] }), []);`,
  });
  return node("", "app.js", [], new RegExp(`^${count}\n$`), cwd);
}

/** `entry` is `start`, which sets the variables in the process, or `dispatch`, which does not. */
function envFile(entry) {
  return (count) => {
    const cwd = write(`env-${entry}-${count}`, {
      ".env": Array.from({ length: count }, (_, n) => `VAR_${n}=${n + 1}\n`).join(""),
      "app.js": `import { Command, command, decorate, ${entry} } from "thrud";
        class App extends Command { run() { console.log(this.context.env.VAR_${count - 1}); } }
        await ${entry}(decorate(App, [command("app", { envFile: ".env" })]), []);`,
    });
    return node("", "app.js", [], new RegExp(`^${count}\n$`), cwd);
  };
}

function chain(count) {
  const cwd = write(`chain-${count}`, {
    "Thrudfile.js": `${HEAD.replace("Number(process.argv[2] ?? 0)", count)}
      export default class Chain {}
      each((n) => {
        Chain.prototype["t" + n] = () => {};
        decorate(Chain, [], { ["t" + n]: [command("t" + n), needs(...(n ? ["t" + (n - 1)] : []))] });
      });`,
  });
  return node("", thrud, [`t${count - 1}`], /^$/, cwd);
}

/** Each task has a record and needs the two before it, so the last one depends on every task below it. */
function recordedDiamonds(count) {
  const cwd = write(`diamonds-${count}`, {
    source: "",
    "Thrudfile.js": `${HEAD.replace("Number(process.argv[2] ?? 0)", count)}
      import { writeFileSync } from "node:fs";
      import { inputs, outputs } from "thrud/tasks";
      export default class Diamonds {}
      each((n) => {
        const below = [n - 1, n - 2].filter((other) => other >= 0).map((other) => "t" + other);
        Diamonds.prototype["t" + n] = () => writeFileSync(n + ".out", "");
        decorate(Diamonds, [], { ["t" + n]: [command("t" + n), needs(...below), inputs("source"), outputs(n + ".out")] });
      });`,
  });
  const upToDateRun = node("", thrud, ["-q", `t${count - 1}`], /^$/, cwd);
  runOnce(upToDateRun);
  return upToDateRun;
}

export function scaling(rounds) {
  const kinds = [
    [
      "commands",
      2000,
      app(
        "commands",
        `const subcommands = each((n) => decorate(body(), [command("c" + n)], { all: [option("--all")] }));
      await start(decorate(class {}, [command("app", { subcommands })]), ["c0"]);`,
      ),
    ],
    [
      "options",
      2000,
      app(
        "options",
        `const members = Object.fromEntries(each((n) => ["o" + n, [option("--o" + n)]]));
      await start(decorate(body(), [command("app")], members), each((n) => "--o" + n));`,
      ),
    ],
    [
      "words",
      100_000,
      app(
        "words",
        `const members = { files: [argument("[files...]")], tag: [option("--tag <t...>")] };
      await start(decorate(body(), [command("app")], members), each((n) => (n % 2 ? "--tag=a" : "file")));`,
      ),
    ],
    [
      "options in help",
      5000,
      app(
        "help",
        `const members = Object.fromEntries(each((n) => ["o" + n, [option("--o" + n), desc("Option " + n)]]));
      await start(decorate(body(), [command("app")], members), ["--help"]);`,
        /--o0 +Option 0\n.*Show this help\n$/s,
      ),
    ],
    [
      "characters of Japanese help",
      20_000,
      app(
        "description",
        `await start(decorate(body(), [command("app"), desc("設".repeat(count + 40))]), ["--help"]);`,
        /^設{40}\n.*Show this help\n$/s,
      ),
    ],
    ["items in a config list", 200_000, configList],
    ["variables in an env file, under dispatch", 20_000, envFile("dispatch")],
    ["variables in an env file, under start", 2000, envFile("start")],
    ["tasks in a chain", 10_000, chain],
    ["up-to-date tasks, each above the last two", 300, recordedDiamonds],
    ["file targets", 3000, upToDate],
  ];
  const rows = kinds.map(([kind, count, make]) => {
    const cases = [1, count, count * 10].map((size) => ({ ...make(size), name: size }));
    const [one, few, many] = measure(cases, Math.ceil(rounds / 20)).values();
    const growth = (of) => {
      const [small, large] = [of(few) - of(one), of(many) - of(one)];
      return [`${small.toFixed(0)}, ${large.toFixed(0)}`, (large / small).toFixed(1)];
    };
    return [
      `${count.toLocaleString("en")} ${kind}`,
      ...growth(({ times }) => median(times)),
      ...growth(({ memory }) => memory),
    ];
  });
  printTable("Ten times as many", ["From", "Added ms", "Factor", "Added MB", "Factor"], rows);
}
