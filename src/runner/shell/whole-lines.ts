import type { Output } from "../../support/system/streams.js";

const { Writable } = process.getBuiltinModule("node:stream");
const NEWLINE = Buffer.from("\n");

/** Forwards output in whole lines, so that the output of parallel tasks never mixes within a line. */
export class WholeLines extends Writable {
  private pending: Buffer[] = [];

  /** @param shared Whether other tasks also write to `target`, so that `flush` must end an unfinished line. */
  constructor(
    private readonly target: Output,
    private readonly shared = true,
  ) {
    super();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    const cut = chunk.lastIndexOf(NEWLINE) + 1;
    if (cut > 0) this.forward(chunk.subarray(0, cut));
    if (cut < chunk.length) this.pending.push(Buffer.from(chunk.subarray(cut)));
    done();
  }

  flush(): void {
    if (this.pending.length) this.forward(this.shared ? NEWLINE : Buffer.alloc(0));
  }

  private forward(end: Buffer): void {
    const bytes = Buffer.concat([...this.pending, end]);
    this.pending = [];
    if (this.target instanceof Writable) this.target.write(bytes);
    else this.target.write(bytes.toString());
  }
}
