import type { Env } from "./env.js";
import { childProcess } from "./node.js";
import { mayReadEnv } from "./permissions.js";
import type { Output } from "./streams.js";

const DEFAULT_PAGER = "less -FRX";

/** Writes text, through `PAGER` if the stream is a terminal that is too short for it. */
export async function writePaged(text: string, stream: Output, env: Env): Promise<void> {
  const { fd } = stream as { fd?: number };
  const tooTall = stream.isTTY && stream.rows && text.split("\n").length > stream.rows;
  const pager = tooTall && mayReadEnv() && env.TERM !== "dumb" ? (env.PAGER ?? DEFAULT_PAGER).trim() : "";
  const paged = pager && fd !== undefined && (await runPager(pager, text, fd, env));
  if (!paged) stream.write(text);
}

/** Resolves to whether the text was shown. A pager that fails may have shown none of it, and twice is better than never. */
async function runPager(pager: string, text: string, terminal: number, env: Env): Promise<boolean> {
  // Ctrl-C is the pager's to handle. Dying under it would leave it and the shell fighting over the terminal.
  let interrupted = false;
  const note = () => {
    interrupted = true;
  };
  const others = process.rawListeners("SIGINT") as (() => void)[];
  process.on("SIGINT", note);
  for (const listener of others) process.off("SIGINT", listener);
  try {
    const child = childProcess().spawn(pager, {
      shell: true,
      stdio: ["pipe", terminal, "ignore"],
      env: { LESS: "FRX", ...env },
    });
    // The reader may quit before the end.
    child.stdin?.on("error", () => {}).end(text);
    const code = await new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
    return code === 0 || interrupted;
  } catch {
    return false;
  } finally {
    for (const listener of others) process.on("SIGINT", listener);
    process.off("SIGINT", note);
  }
}
