import type { Env } from "../model/declared/settings.js";
import { childProcess } from "./node.js";
import type { Output } from "./streams.js";

const DEFAULT_PAGER = "less -FRX";
/** What a shell exits with when it cannot find, or cannot run, a command. */
const NOT_STARTED = [126, 127];

/** Writes text, through `PAGER` if the stream is a terminal that is too short for it. */
export async function writePaged(text: string, stream: Output, env: Env): Promise<void> {
  const { fd } = stream as { fd?: number };
  const pager = env.PAGER ?? DEFAULT_PAGER;
  const tooTall = stream.isTTY && stream.rows && text.split("\n").length > stream.rows;
  const paged =
    tooTall && fd !== undefined && pager.trim() && env.TERM !== "dumb" && (await runPager(pager, text, fd, env));
  if (!paged) stream.write(text);
}

function runPager(pager: string, text: string, terminal: number, env: Env): Promise<boolean> {
  // Ctrl-C is the pager's to handle. Dying under it would leave it and the shell fighting over the terminal.
  const ignore = () => {};
  process.on("SIGINT", ignore);
  return new Promise<boolean>((resolve) => {
    const child = childProcess().spawn(pager, {
      shell: true,
      stdio: ["pipe", terminal, "ignore"],
      env: { LESS: "FRX", ...env },
    });
    child.on("error", () => resolve(false));
    child.on("close", (code) => resolve(!NOT_STARTED.includes(code ?? 0)));
    // The reader may quit before the end.
    child.stdin?.on("error", ignore).end(text);
  }).finally(() => process.off("SIGINT", ignore));
}
