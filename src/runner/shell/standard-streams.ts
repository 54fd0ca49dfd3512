import { fs, orElse } from "../../support/system/node.js";
import { setBlocking } from "../../support/system/streams.js";

/** Manages the process's stdin, stdout and stderr, which its children inherit. */
export class StandardStreams {
  /** Whether stdout and stderr lead to the same terminal, pipe or file, so that their relative order is visible. */
  readonly joined = orElse(false, () => {
    const [out, err] = [fs.fstatSync(1), fs.fstatSync(2)];
    return process.platform !== "win32" && out.dev === err.dev && out.ino === err.ino;
  });
  private readonly stdinIsTerminal = orElse(true, () => fs.fstatSync(0).isCharacterDevice());
  private reader: object | undefined;

  constructor() {
    // Node makes a pipe non-blocking when it first creates `process.stdin`. Create the stream now and undo that, so
    // that it cannot happen while a child is reading the pipe.
    if (!this.stdinIsTerminal && process.platform !== "win32") orElse(false, () => setBlocking(process.stdin, true));
  }

  /** Makes stdout and stderr blocking and flushes them, so that a child's output follows the runner's. */
  async prepare(): Promise<void> {
    for (const stream of [process.stdout, process.stderr]) {
      // Blocking writes also slow down a child whose forwarded output arrives faster than it is read.
      setBlocking(stream, true);
      if (stream.writableLength) await new Promise((drained) => stream.write("", drained));
    }
  }

  /** Returns whether a parallel line may read stdin. As under make, only one line at a time may read a terminal. */
  claimStdin(line: object): boolean {
    this.reader ??= line;
    return !this.stdinIsTerminal || this.reader === line;
  }

  releaseStdin(line: object): void {
    if (this.reader === line) this.reader = undefined;
  }
}
