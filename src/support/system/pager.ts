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

/**
 * Resolves to whether the pager showed the text. A failed pager counts as `false`, since showing the text twice is
 * better than not showing it.
 */
async function runPager(pager: string, text: string, terminal: number, env: Env): Promise<boolean> {
  // Leave Ctrl-C to the pager. If this process exited first, the pager and the shell would compete for the terminal.
  let interrupted = false;
  const onInterrupt = () => {
    interrupted = true;
  };
  const otherListeners = process.rawListeners("SIGINT") as (() => void)[];
  process.on("SIGINT", onInterrupt);
  for (const listener of otherListeners) process.off("SIGINT", listener);
  try {
    const child = childProcess().spawn(pager, {
      shell: true,
      stdio: ["pipe", terminal, "ignore"],
      env: { LESS: "FRX", ...env },
    });
    // Ignore write errors, since the user may quit the pager before it has read everything.
    child.stdin?.on("error", () => {}).end(text);
    const code = await new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
    return code === 0 || interrupted;
  } catch {
    return false;
  } finally {
    for (const listener of otherListeners) process.on("SIGINT", listener);
    process.off("SIGINT", onInterrupt);
  }
}
