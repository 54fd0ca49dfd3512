import { fs, orElse } from "../../support/system/node.js";
import { setBlocking } from "../../support/system/streams.js";

/** The process's own streams, as far as its children share them. */
export class StandardStreams {
  /** Whether stdout and stderr are one terminal, pipe or file, where the order between them shows. */
  readonly joined = orElse(false, () => {
    const [out, err] = [fs.fstatSync(1), fs.fstatSync(2)];
    return process.platform !== "win32" && out.dev === err.dev && out.ino === err.ino;
  });
  private readonly stdinIsTerminal = orElse(true, () => fs.fstatSync(0).isCharacterDevice());
  private reader: object | undefined;

  constructor() {
    // Making a stream while a child runs would leave that with a pipe that does not block.
    if (!this.stdinIsTerminal && process.platform !== "win32") orElse(false, () => setBlocking(process.stdin, true));
  }

  /** Makes them fit for a child. All that has been written leaves the process, so that the child's output comes after. */
  async prepare(): Promise<void> {
    for (const stream of [process.stdout, process.stderr]) {
      // Writes that block also hold back a child whose output passes through here faster than it is read.
      setBlocking(stream, true);
      if (stream.writableLength) await new Promise((drained) => stream.write("", drained));
    }
  }

  /** Whether a line that runs beside others may read stdin. A terminal serves one at a time, as under make. */
  lendStdin(line: object): boolean {
    this.reader ??= line;
    return !this.stdinIsTerminal || this.reader === line;
  }

  takeStdinBack(line: object): void {
    if (this.reader === line) this.reader = undefined;
  }
}
