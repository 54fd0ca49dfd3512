import type { Socket } from "node:net";
import { childProcess, exitCodeOfSignal, fs, orElse } from "../../support/system/node.js";

/** The signal reaches all of a group at once, but the news of a child's death takes a moment. */
const PATIENCE_MS = 500;

/**
 * Tells a terminal's Ctrl-C, which the children get too, from a SIGINT for the runner alone. Node does not say who sent a
 * signal, so an idle `cat` stays in the process group and dies only of the first kind. It ends when the runner does.
 */
export class CtrlCDetector {
  private readonly death: Promise<NodeJS.Signals | null> | undefined;

  constructor() {
    if (process.platform === "win32" || !hasTerminal()) return;
    const cat = childProcess().spawn("cat", { stdio: ["pipe", "ignore", "ignore"], cwd: "/" });
    cat.unref();
    (cat.stdin as Socket | null)?.unref?.();
    this.death = new Promise((resolve) => {
      // Without a cat, the likelier of the two is taken.
      cat.on("exit", (_code, signal) => resolve(signal)).on("error", () => resolve("SIGINT"));
    });
  }

  /** @param reason Why the run was aborted. */
  async wasPressed(reason: { readonly exitCode?: number } | undefined): Promise<boolean> {
    if (reason?.exitCode !== exitCodeOfSignal("SIGINT")) return false;
    // On Windows only a console sends it.
    if (!this.death) return process.platform === "win32";
    const { setTimeout } = process.getBuiltinModule("node:timers/promises");
    return (await Promise.race([this.death, setTimeout(PATIENCE_MS)])) === "SIGINT";
  }
}

function hasTerminal(): boolean {
  return orElse(false, () => {
    fs.closeSync(fs.openSync("/dev/tty", fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
    return true;
  });
}
