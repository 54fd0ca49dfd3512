import { CommandError } from "../errors/index.js";
import type { Env } from "../model/declared/settings.js";
import { childProcess } from "../system/node.js";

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

/** The program and arguments that run a script. */
export function throughShell(script: string, strict: boolean, env: Env): string[] {
  return [...(strict ? strictShellFor(script, env) : [SH]), ...argumentsFor(script)];
}

function strictShellFor(script: string, env: Env): readonly string[] {
  strictShell ??= STRICT_SHELLS.find(
    ([program = "", ...flags]) =>
      childProcess().spawnSync(program, [...flags, "-c", ":"], { env, stdio: "ignore" }).status === 0,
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
