import type { ChildProcess, SpawnOptions } from "node:child_process";
import { CommandError } from "../../core/errors/index.js";
import type { Env } from "../../support/system/env.js";
import { childProcess, orElse } from "../../support/system/node.js";
import type { ShellLine } from "./line.js";
import { namesProgram } from "./plain.js";

/** Linux allows 128 KiB in one argument, and a character may take four bytes. */
const LONGEST_PIECE = 30_000;
const SH = "/bin/sh";
const STRICT = ["-e", "-o", "pipefail"];
/** Only in its POSIX mode does bash stop inside `$(...)` too, and leave the user's start-up files alone. */
const STRICT_SHELLS = [
  [SH, ...STRICT],
  ["bash", "--posix", "--norc", ...STRICT],
  ["/bin/bash", "--posix", "--norc", ...STRICT],
];

let strictShell: readonly string[] | undefined;

/** A line, and what decides which program it starts. */
export interface Launch {
  readonly line: ShellLine;
  readonly strict: boolean;
  readonly cwd: string;
  readonly env: Env;
}

/** Starts the process of a line. */
export type Spawner = (options: SpawnOptions) => ChildProcess;

/**
 * Starts a line's process. A line that only names a program and its arguments runs without a shell, because a shell in
 * between would change what happens: dash drops variables with names such as `a-b`, prints "Terminated" when a signal
 * ends the program, and receives the signals that are meant for the program.
 *
 * @param joins Whether a shell has to redirect stderr to stdout.
 */
export function onPosix({ line, strict }: Launch, joins: boolean, options: SpawnOptions): ChildProcess {
  const start = ([program = "", ...args]: readonly string[]) => childProcess().spawn(program, args, options);
  const { words } = line;
  if (words && !joins && namesProgram(words[0])) {
    const child = orElse(undefined, () => start(words).on("error", () => {}));
    if (child?.pid) return child;
    // The shell says why it cannot be started, with the usual exit code. It also runs a script that has no #! line.
  }
  const script = (joins ? "exec 2>&1;" : "") + line.script;
  return start([...(strict ? strictShellFor(script) : [SH]), ...argumentsFor(script)]);
}

function strictShellFor(script: string): readonly string[] {
  strictShell ??= STRICT_SHELLS.find(
    ([program = "", ...flags]) =>
      childProcess().spawnSync(program, [...flags, "-c", ":"], { stdio: "ignore" }).status === 0,
  );
  if (strictShell) return strictShell;
  if (!script.includes("|")) return [SH, "-e"];
  throw new CommandError(`cannot run a pipe strictly: ${SH} has no pipefail, and there is no bash\n  Install bash.`);
}

/** A long script goes in pieces, which the shell puts together again. */
function argumentsFor(script: string): string[] {
  if (script.length <= LONGEST_PIECE) return ["-c", script];
  const pieces = script.match(new RegExp(`[^]{1,${LONGEST_PIECE}}`, "gu")) ?? [];
  return ["-c", `eval "set --;${pieces.map((_, index) => `\${${index + 1}}`).join("")}"`, "sh", ...pieces];
}
