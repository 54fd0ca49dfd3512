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
 * Provides real pipes on Linux. Node's "pipe" is a socket, which a child there cannot open as /dev/stdout, and which
 * cannot serve as both its stdout and its stderr.
 */
export class Fifos {
  /**
   * Descriptors of unlinked FIFOs that no line is using. Reusing them saves running `mkfifo` for each line: a run of
   * 100 captured lines takes 715 ms of CPU time instead of 1,200 ms.
   */
  private readonly unused: number[] = [];
  private supported = NODE_ON_LINUX;

  /** Returns `count` pipes, with `undefined` in place of any that the system cannot provide. */
  take(count: number): (Fifo | undefined)[] {
    const missing = count - this.unused.length;
    if (missing > 0) this.supported &&= orElse(false, () => this.create(missing));
    return Array.from({ length: count }, () => this.openNext());
  }

  private openNext(): Fifo | undefined {
    const descriptor = this.unused.pop();
    if (descriptor === undefined) return undefined;
    return orElse(undefined, () => {
      const writer = fs.openSync(`/proc/self/fd/${descriptor}`, fs.constants.O_WRONLY);
      const fd = fs.openSync(`/proc/self/fd/${descriptor}`, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
      const reader = new (process.getBuiltinModule("node:net").Socket)({ fd, readable: true, writable: false });
      // Reuse a FIFO only after end-of-file. Until then, a background job may still write to it.
      reader.on("close", () => (reader.readableEnded ? this.unused.push(descriptor) : fs.closeSync(descriptor)));
      return { reader, writer };
    });
  }

  private create(count: number): boolean {
    const folder = fs.mkdtempSync(path.join(process.getBuiltinModule("node:os").tmpdir(), "thrud-"));
    try {
      const names = Array.from({ length: count }, (_, index) => path.join(folder, `${index}`));
      childProcess().execFileSync("mkfifo", names, { stdio: "ignore" });
      for (const name of names) this.unused.push(fs.openSync(name, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
      return true;
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  }
}
