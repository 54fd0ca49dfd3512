import { CommandError } from "../../core/errors/index.js";
import { childProcess } from "../../support/system/node.js";
import { echo } from "../../support/text/escape.js";
import type { Launch, Spawner } from "./launch.js";
import { namesProgram } from "./plain.js";
import { findProgram, findSh, isBatchFile, shimTarget } from "./windows-programs.js";

const ECHO = 'console.log(process.argv.slice(1).join(" "))';
const NOT_FOUND = 'console.error(process.argv[1] + ": not found"); process.exitCode = 127';

/** Returns the function that starts a line on Windows, where there may be no shell. */
export async function windowsSpawner({ line, strict, cwd, env }: Launch): Promise<Spawner> {
  const [name = "", ...args] = line.words ?? [];
  if (name === "echo" && !args[0]?.startsWith("-")) return direct([process.execPath, "-e", ECHO, "--", ...args]);
  const file = namesProgram(name) ? findProgram(name, env, cwd) : undefined;
  if (file && !isBatchFile(file)) return direct([file, ...args]);
  if (file) {
    // Avoid cmd.exe where possible: it cannot pass on a line break or a long line, and it prompts at Ctrl-C.
    const script = shimTarget(file, env, cwd);
    if (script) return direct([...script, ...args]);
    const { default: spawn } = await import("cross-spawn");
    return (options) => spawn(file, args, options);
  }

  const sh = findSh(env, cwd);
  if (sh) {
    // The script goes in a variable, since Git's sh splits its command line by rules of its own.
    const start = direct([sh, "-c", 'eval "$THRUD_LINE"']);
    const THRUD_LINE = `unset THRUD_LINE;${strict ? "set -e -o pipefail;" : ""}${line.script}`;
    return (options) => start({ ...options, env: { ...options.env, THRUD_LINE } });
  }
  if (namesProgram(name)) return direct([process.execPath, "-e", NOT_FOUND, "--", name]);
  throw new CommandError(
    `cannot run ${echo(line.shown, 200)}: it needs a shell, and there is no sh on PATH\n` +
      "  Install Git for Windows, which has one, or write a line of plain words.",
  );
}

function direct([program = "", ...args]: readonly string[]): Spawner {
  const verbatim = { argv0: `"${program}"`, windowsVerbatimArguments: true };
  return (options) => childProcess().spawn(program, args.map(quoted), { ...options, ...verbatim });
}

/** Quotes an argument. Node quotes only for spaces and quotes, and Git's tools expand unquoted wildcards. */
function quoted(word: string): string {
  if (/^[\w+=:,./\\-]+$/.test(word)) return word;
  return `"${word.replace(/(\\*)("|$)/g, (_, slashes, quote) => slashes + slashes + (quote && '\\"'))}"`;
}
