import { find, measure, printResults, runOnce } from "./measure.js";
import { emptyNode, installed, node, thrud, write } from "./workspace.js";

const IMPORTS = 'import { command } from "thrud"; import { needs, rule, Tasks } from "thrud/tasks";';

/** A folder with this many sources, whose targets are all up to date. */
export function upToDate(count) {
  const each = (name) => Object.fromEntries(Array.from({ length: count }, (_, n) => [name(n), ""]));
  const folder = `targets-${count}`;
  write(
    folder,
    each((n) => `src/${n}.in`),
  );
  const cwd = write(folder, {
    ...each((n) => `out/${n}.out`),
    "Thrudfile.ts": `${IMPORTS}
      export default class extends Tasks {
        @rule("out/%.out", "src/%.in") make() { console.log("stale"); }
        @command("all") @needs(() => Array.from({ length: ${count} }, (_, n) => \`out/\${n}.out\`)) all() {}
      }`,
    Rakefile: `targets = (0...${count}).map { |n| file("out/#{n}.out" => "src/#{n}.in") { puts "stale" }.name }\ntask all: targets\n`,
    Makefile: `all: ${Object.keys(each((n) => `out/${n}.out`)).join(" ")}\n\t@:\nout/%.out: src/%.in\n\t@echo stale\n`,
    "build.ninja": `rule make\n  command = touch $out\n${Object.keys(each((n) => `build out/${n}.out: make src/${n}.in\n`)).join("")}`,
    "stat.js": `const { statSync } = process.getBuiltinModule("fs");
      for (let n = 0; n < ${count}; n++) if (statSync(\`src/\${n}.in\`).mtimeMs > statSync(\`out/\${n}.out\`).mtimeMs) console.log("stale");`,
  });
  return installed("thrud", "thrud", ["all"], /^$/, cwd);
}

export function targets(rounds) {
  const ours = upToDate(10_000);
  const other = (name, program, ...args) => ({ ...ours, name, words: [find(program), ...args] });
  const ninja = { ...other("Ninja", "ninja"), expected: /^ninja: no work to do\.\n$/ };
  // Ninja trusts only what its own log lists.
  runOnce({ ...ninja, expected: /\[10000\/10000\]/ });
  const cases = [
    ours,
    other("Rake", "rake", "all"),
    other("GNU make -r", "make", "-r", "all"),
    ninja,
    node("Node, only stat", "stat.js", [], /^$/, ours.cwd),
  ];
  printResults("10,000 up-to-date targets", measure(cases, Math.ceil(rounds / 10)), ["Rake"]);
}

export function emptyTask() {
  const cwd = write("task", {
    "Thrudfile.ts": `${IMPORTS} export default class extends Tasks { @command("nothing") nothing() {} }`,
  });
  return node("thrud", thrud, ["nothing"], /^$/, cwd);
}

export function task(rounds) {
  printResults("An empty task", measure([emptyNode, emptyTask()], rounds), [emptyNode.name]);
}
