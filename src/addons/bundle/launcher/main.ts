// The executable that `bundle` writes. It runs as CommonJS, and starts the program's file from V8's compiled code.
import { fs, url } from "../../../support/system/node.js";
import { originalLocation, rewriteStacks } from "../../../support/system/source-maps.js";
import type { LauncherSettings, Program } from "../contract.js";
import { CodeCache } from "./code-cache.js";

/** `bundle` declares this above the launcher's code. */
declare const SETTINGS: LauncherSettings;

/** Node's exit code for a top-level await that never ends. */
const UNSETTLED = 13;

const file = __filename.replace(/cjs$/, "program.cjs");

function loadProgram(): Program {
  if (!SETTINGS.isCacheable) return require(file);
  const cache = CodeCache.of(file, fs.statSync(file));
  const { Script } = process.getBuiltinModule("node:vm");
  const script = new Script(fs.readFileSync(file).toString(), { filename: file, cachedData: cache?.code });
  const words = process.argv.slice(2);
  process.on("exit", (exitCode) =>
    cache?.update(kindOf(words, exitCode), script.cachedDataRejected === false, () => script.createCachedData()),
  );
  return script.runInThisContext();
}

/** Hashes what mostly decides which functions a run calls: its first word, its flags and whether it failed. */
function kindOf(words: readonly string[], exitCode: number): number {
  const flags = words.filter((word) => word[0] === "-").map((flag) => flag.split("=")[0]);
  const text = [exitCode === 0, words.find((word) => word[0] !== "-"), ...flags].join();
  // The hash is short, since a word may be secret.
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (hash * 31 + text.charCodeAt(at)) % 65_521;
  return hash;
}

function withSources(stack: string): string {
  const [start, ...rest] = stack.split(`${file}:`);
  const mapped = (place: string, line: string, column: string) =>
    originalLocation(file, line, column) ?? `${file}:${place}`;
  return start + rest.map((text) => text.replace(/^(\d+):(\d+)|^/, mapped)).join("");
}

rewriteStacks(withSources, (frameFile) => frameFile !== __filename);

const meta = {
  filename: __filename,
  dirname: __dirname,
  get url() {
    return url().pathToFileURL(__filename).href;
  },
  resolve(name: string) {
    if (/^\.{0,2}\//.test(name)) return new URL(name, meta.url).href;
    const found = require.resolve(name);
    return found === name ? name.replace(/^(node:)?/, "node:") : url().pathToFileURL(found).href;
  },
};

let [isSettled, isIdle] = [false, false];
process.once("beforeExit", () => {
  isIdle = true;
});
process.on("exit", () => {
  if (isIdle && !isSettled) process.exitCode ||= UNSETTLED;
});
loadProgram()(require, __filename, __dirname, meta, (name) => import(name)).finally(() => {
  isSettled = true;
});
