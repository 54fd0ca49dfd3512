import type { Output } from "../../support/system/streams.js";

const { Writable } = process.getBuiltinModule("node:stream");
const NEWLINE = Buffer.from("\n");

/** Passes output on in whole lines, so that tasks running side by side cannot cut into each other's. */
export class WholeLines extends Writable {
  private held: Buffer[] = [];

  /** @param shared Whether others write there too, so that a last line has to be ended for them. */
  constructor(
    private readonly target: Output,
    private readonly shared = true,
  ) {
    super();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    const cut = chunk.lastIndexOf(NEWLINE) + 1;
    if (cut > 0) this.pass(chunk.subarray(0, cut));
    if (cut < chunk.length) this.held.push(Buffer.from(chunk.subarray(cut)));
    done();
  }

  flush(): void {
    if (this.held.length) this.pass(this.shared ? NEWLINE : Buffer.alloc(0));
  }

  private pass(end: Buffer): void {
    const bytes = Buffer.concat([...this.held, end]);
    this.held = [];
    if (this.target instanceof Writable) this.target.write(bytes);
    else this.target.write(bytes.toString());
  }
}
