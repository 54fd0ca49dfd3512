import type { ChildProcess, SpawnOptions } from "node:child_process";
import { CommandError } from "../../core/errors/index.js";
import type { Env } from "../../support/system/env.js";
import { childProcess, orElse } from "../../support/system/node.js";
import type { ShellLine } from "./line.js";
import { namesProgram } from "./plain.js";

/** Linux allows 128 KiB in one argument, and a character may take four bytes. */
const MAX_ARGUMENT_LENGTH = 30_000;
const SH = "/bin/sh";
const STRICT = ["-e", "-o", "pipefail"];
/** Shells to try for a strict line. bash needs POSIX mode to stop inside `$(...)` and to skip start-up files. */
const STRICT_SHELLS = [
  [SH, ...STRICT],
  ["bash", "--posix", "--norc", ...STRICT],
  ["/bin/bash", "--posix", "--norc", ...STRICT],
];

let strictShell: readonly string[] | undefined;

/** A shell line, with the settings that decide which program it starts. */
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
 * @param mergeStderr Whether a shell has to redirect stderr to stdout.
 */
export function spawnOnPosix({ line, strict }: Launch, mergeStderr: boolean, options: SpawnOptions): ChildProcess {
  const start = ([program = "", ...args]: readonly string[]) => childProcess().spawn(program, args, options);
  const { words } = line;
  if (words && !mergeStderr && namesProgram(words[0])) {
    const child = orElse(undefined, () => start(words).on("error", () => {}));
    if (child?.pid) return child;
    // The program did not start, so fall back to the shell, which prints the reason and sets the usual exit code. The
    // shell also runs a script that has no #! line.
  }
  const script = (mergeStderr ? "exec 2>&1;" : "") + line.script;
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

/** Returns the shell's arguments. A long script is split over several arguments, which the shell joins again. */
function argumentsFor(script: string): string[] {
  if (script.length <= MAX_ARGUMENT_LENGTH) return ["-c", script];
  const pieces = script.match(new RegExp(`[^]{1,${MAX_ARGUMENT_LENGTH}}`, "gu")) ?? [];
  return ["-c", `eval "set --;${pieces.map((_, index) => `\${${index + 1}}`).join("")}"`, "sh", ...pieces];
}
