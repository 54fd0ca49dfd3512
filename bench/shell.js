import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { find, median, printTable, ratio, runOnce } from "./measure.js";
import { node, thrud, write } from "./workspace.js";

const COUNT = 500;
const LOOP = "Node, only starting them";

/** Targets that each take one short program, built from nothing with two jobs. */
export function shell(rounds) {
  const numbers = Array.from({ length: COUNT }, (_, n) => n);
  const cwd = write("shell", {
    ...Object.fromEntries(numbers.map((n) => [`src/${n}.in`, `${n}`])),
    "Thrudfile.ts": `import { command } from "thrud"; import { needs, rule, Tasks } from "thrud/tasks";
      export default class extends Tasks {
        @rule("out/%.out", "src/%.in") async copy({ target, sources }) { await this.sh\`cp \${sources} \${target}\`; }
        @command("all") @needs(() => Array.from({ length: ${COUNT} }, (_, n) => \`out/\${n}.out\`)) all() {}
      }`,
    Makefile: `all: ${numbers.map((n) => `out/${n}.out`).join(" ")}\nout/%.out: src/%.in\n\tcp $< $@\n`,
    "loop.js": `const { spawn } = process.getBuiltinModule("child_process");
      let next = 0;
      const start = (n = next++) => n < ${COUNT} &&
        spawn("cp", [\`src/\${n}.in\`, \`out/\${n}.out\`], { stdio: "inherit" }).on("exit", () => start());
      start(); start();`,
  });
  const cases = [
    node("thrud", thrud, ["-j", "2", "all"], /^$/, cwd),
    node(LOOP, "loop.js", [], /^$/, cwd),
    { name: "GNU make", words: [find("make"), "-j", "2", "all"], expected: /^cp /, cwd },
  ];

  const times = new Map(cases.map(({ name }) => [name, []]));
  // The first round only fills the caches.
  for (let round = 0; round <= Math.ceil(rounds / 10); round++) {
    for (const [index] of cases.entries()) {
      const one = cases[(index + round) % cases.length];
      for (const folder of ["out", ".thrud/state"]) rmSync(join(cwd, folder), { recursive: true, force: true });
      mkdirSync(join(cwd, "out"));
      const { took } = runOnce({ ...one, env: { PATH: "/usr/bin:/bin" } });
      if (readdirSync(join(cwd, "out")).length !== COUNT) throw new Error(`${one.name} has not made every target`);
      if (round) times.get(one.name).push(took);
    }
  }
  const rows = [...times].map(([name, own]) => [
    name,
    median(own).toFixed(0),
    name === LOOP ? "1" : ratio(own, times.get(LOOP)),
  ]);
  printTable(`${COUNT} targets of one shell line, with two jobs`, ["", "ms", `vs ${LOOP}`], rows);
}
