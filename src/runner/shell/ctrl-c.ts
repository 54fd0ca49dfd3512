import type { Socket } from "node:net";
import { childProcess, exitCodeOfSignal, fs, orElse } from "../../support/system/node.js";

/** How long to wait for the exit event of `cat`, which arrives a little after the runner's own SIGINT. */
const CAT_EXIT_WAIT_MS = 500;

/**
 * Distinguishes Ctrl-C on a terminal, which the children also receive, from a SIGINT sent to the runner alone. Node
 * does not report who sent a signal, so this keeps an idle `cat` in the process group: only Ctrl-C kills it. Otherwise
 * `cat` exits when the runner does.
 */
export class CtrlCDetector {
  private readonly catExitSignal: Promise<NodeJS.Signals | null> | undefined;

  constructor() {
    if (process.platform === "win32" || !hasTerminal()) return;
    const cat = childProcess().spawn("cat", { stdio: ["pipe", "ignore", "ignore"], cwd: "/" });
    cat.unref();
    (cat.stdin as Socket | null)?.unref?.();
    this.catExitSignal = new Promise((resolve) => {
      // If `cat` cannot start, assume Ctrl-C, which is the likelier case.
      cat.on("exit", (_code, signal) => resolve(signal)).on("error", () => resolve("SIGINT"));
    });
  }

  /** @param reason Why the run was aborted. */
  async wasPressed(reason: { readonly exitCode?: number } | undefined): Promise<boolean> {
    if (reason?.exitCode !== exitCodeOfSignal("SIGINT")) return false;
    // On Windows, only Ctrl-C in a console produces SIGINT.
    if (!this.catExitSignal) return process.platform === "win32";
    const { setTimeout } = process.getBuiltinModule("node:timers/promises");
    return (await Promise.race([this.catExitSignal, setTimeout(CAT_EXIT_WAIT_MS)])) === "SIGINT";
  }
}

function hasTerminal(): boolean {
  return orElse(false, () => {
    fs.closeSync(fs.openSync("/dev/tty", fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
    return true;
  });
}
