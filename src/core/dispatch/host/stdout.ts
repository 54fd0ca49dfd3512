import type { Output } from "../../../support/system/streams.js";
import { bunWriter } from "./bun.js";

/** This many bytes always fit in a pipe, so writing them never has to wait for the reader. */
const MAX_DIRECT_BYTES = 4096;

/** The modules that Node loads to create `process.stdout`: for a pipe or terminal, for a file, and in a worker. */
const STREAM_MODULES = ["net", "internal/fs/sync_write_stream", "internal/worker/io"];

/**
 * The process's stdout, under `start`.
 *
 * Creating `process.stdout` is slow, and most commands print a few lines or none. So until something reads that
 * property, short output goes straight to the file descriptor. After that, all output goes through the stream, to keep
 * it in order. This saves 21% of the instructions of a small program that prints a line to a pipe with `context.say`.
 */
export class Stdout implements Output {
  readonly fd = 1;
  /** How many more bytes may be written directly. */
  private room = 0;
  private readonly underBun = process.versions.bun ? bunWriter(process.stdout) : undefined;

  /** @param onError Called with the stream's errors, regardless of who creates the stream and when. */
  constructor(onError: (error: NodeJS.ErrnoException) => void) {
    const original = Object.getOwnPropertyDescriptor(process, "stdout");
    const open = () => {
      this.room = 0;
      if (original) Object.defineProperty(process, "stdout", original);
      return process.stdout.on("error", onError);
    };
    if (!original?.get || streamMayExist()) open();
    else {
      this.room = MAX_DIRECT_BYTES;
      Object.defineProperty(process, "stdout", { ...original, get: open });
    }
  }

  get isTTY(): boolean {
    const mayBeTerminal = !this.room || process.getBuiltinModule("node:fs").fstatSync(1).isCharacterDevice();
    return mayBeTerminal && process.stdout.isTTY === true;
  }

  get columns(): number | undefined {
    return this.isTTY ? process.stdout.columns : undefined;
  }

  get rows(): number | undefined {
    return this.isTTY ? process.stdout.rows : undefined;
  }

  /** Writes text, and returns any error that the stream has hit but not yet emitted. */
  write(text: string): Error | null {
    if (this.underBun) return this.underBun(text);
    const size = this.room && Buffer.byteLength(text);
    const written = size && size < this.room ? writeDirectly(text) : 0;
    this.room -= written;
    if (written && written === size) return null;
    process.stdout.write(written ? Buffer.from(text).subarray(written) : text);
    return process.stdout.errored;
  }
}

/** Whether `process.stdout` may already exist, and so may hold buffered output. In doubt, the result is true. */
function streamMayExist(): boolean {
  const { moduleLoadList: loaded = [] } = process as { moduleLoadList?: string[] };
  const isLoaded = (name: string) => loaded.includes(`NativeModule ${name}`);
  // A Windows console needs the stream to translate text.
  return process.platform === "win32" || !isLoaded("fs") || STREAM_MODULES.some(isLoaded);
}

/** Returns the number of bytes written, or 0 on failure. The stream then retries, and reports the error as usual. */
function writeDirectly(text: string): number {
  try {
    return process.getBuiltinModule("node:fs").writeSync(1, text);
  } catch {
    return 0;
  }
}
