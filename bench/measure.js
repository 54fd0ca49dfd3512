import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Inherited variables, such as NODE_EXTRA_CA_CERTS, can triple Node's start-up. A launcher needs a cache folder. */
export const BARE_ENV = { XDG_CACHE_HOME: fileURLToPath(new URL("out/cache", import.meta.url)) };

export const find = (program) => execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();

export function quantile(numbers, share) {
  return numbers.toSorted((one, other) => one - other)[Math.round((numbers.length - 1) * share)];
}

export const median = (numbers) => quantile(numbers, 0.5);

/** The median of the ratios round by round, with their quartiles. */
export function ratio(ours, theirs) {
  const ratios = ours.map((value, round) => value / theirs[round]);
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share).toFixed(2));
  return `${middle} (${low}-${high})`;
}

/** Runs a case once, and fails unless its output is right. Its `setUp` and `verify` are not timed. */
export function runOnce({ name, words, cwd, expected, env = BARE_ENV, setUp, verify }, before = []) {
  const [program, ...args] = [...before, ...words];
  setUp?.();
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8", maxBuffer: Infinity });
  const took = performance.now() - began;
  if (status !== 0 || !expected.test(stdout)) throw new Error(`${name} exited ${status} with:\n${stdout}${stderr}`);
  verify?.({ stdout, stderr });
  return { took, stdout, stderr };
}

/** Times whole processes, every case once a round and in a new order each round. Gives milliseconds and peak MB. */
export function measure(cases, rounds) {
  const results = new Map(cases.map(({ name }) => [name, { times: [] }]));
  const time = [find("/usr/bin/time"), "-f", "%M"];
  for (const one of cases) {
    runOnce(one);
    const peaks = Array.from(
      { length: Math.min(5, Math.ceil(rounds / 5)) },
      () => Number(runOnce(one, time).stderr.trim().split("\n").at(-1)) / 1024,
    );
    results.get(one.name).memory = median(peaks);
  }
  for (let round = 0; round < rounds; round++) {
    const shuffled = cases.map((one) => [Math.random(), one]).sort(([one], [other]) => one - other);
    for (const [, one] of shuffled) results.get(one.name).times.push(runOnce(one).took);
  }
  return results;
}

export function printTable(title, head, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log([`\n### ${title}\n`, line(head), line(head.map(() => "---")), ...rows.map(line)].join("\n"));
}

/** Prints each case against the named ones. */
export function printResults(title, results, references) {
  const rows = [...results].map(([name, { times, memory }]) => [
    name,
    median(times).toFixed(1),
    ...references.map((reference) => (name === reference ? "1" : ratio(times, results.get(reference).times))),
    memory.toFixed(1),
  ]);
  printTable(title, ["", "ms", ...references.map((name) => `vs ${name}`), "Peak MB"], rows);
}
