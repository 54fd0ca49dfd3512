import type { Socket } from "node:net";
import { childProcess, fs, orElse, path } from "../../support/system/node.js";

/** Only Node on Linux can reopen a descriptor through /proc and use the result as a stream. */
const NODE_ON_LINUX = process.platform === "linux" && !process.versions.bun && !process.versions.deno;

/** A pipe for one line. */
export interface Fifo {
  readonly reader: Socket;
  /** The descriptor to pass to the child. The caller closes it once the child has started. */
  readonly writer: number;
}

/**
 * Real pipes, on Linux. What Node calls a pipe is a socket, which a child cannot open as /dev/stdout there, and which
 * cannot be both its stdout and its stderr.
 */
export class Fifos {
  /** Descriptors that keep a FIFO whose name is gone, and which no line is using. */
  private readonly idle: number[] = [];
  private possible = NODE_ON_LINUX;

  /** Returns `count` pipes, with `undefined` in place of any that the system cannot provide. */
  take(count: number): (Fifo | undefined)[] {
    const missing = count - this.idle.length;
    if (missing > 0) this.possible &&= orElse(false, () => this.make(missing));
    return Array.from({ length: count }, () => this.openNext());
  }

  private openNext(): Fifo | undefined {
    const kept = this.idle.pop();
    if (kept === undefined) return undefined;
    return orElse(undefined, () => {
      const writer = fs.openSync(`/proc/self/fd/${kept}`, fs.constants.O_WRONLY);
      const fd = fs.openSync(`/proc/self/fd/${kept}`, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      const reader = new (process.getBuiltinModule("node:net").Socket)({ fd, readable: true, writable: false });
      // One that has not come to its end is still some background job's.
      reader.on("close", () => (reader.readableEnded ? this.idle.push(kept) : fs.closeSync(kept)));
      return { reader, writer };
    });
  }

  private make(count: number): boolean {
    const folder = fs.mkdtempSync(path.join(process.getBuiltinModule("node:os").tmpdir(), "thrud-"));
    try {
      const names = Array.from({ length: count }, (_, index) => path.join(folder, `${index}`));
      childProcess().execFileSync("mkfifo", names, { stdio: "ignore" });
      for (const name of names) this.idle.push(fs.openSync(name, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
      return true;
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  }
}
