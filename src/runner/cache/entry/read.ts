import { fs } from "../../../support/system/node.js";
import { BadEntry, DIGEST_SIZE, type Header, MAGIC, MAX_HEADER_BYTES, parseHeader, signatureOf } from "./header.js";

const CHUNK_SIZE = 256 * 1024;

/** Reads an entry from start to end. Nothing is unpacked before its checksum and signature have been verified. */
export class EntryReader {
  header!: Header;
  private rest: Buffer = Buffer.alloc(0);

  private constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** Calls `use` with a reader that has read the header. */
  static async with<Value>(
    file: string,
    key: string,
    secret: string | undefined,
    use: (entry: EntryReader) => Promise<Value>,
  ) {
    // One descriptor serves both passes, since another runner may replace the file.
    const descriptor = fs.openSync(file, "r");
    const unpacker = process.getBuiltinModule("node:zlib").createBrotliDecompress({ chunkSize: CHUNK_SIZE });
    try {
      const end = verify(descriptor, secret);
      const source = process
        .getBuiltinModule("node:stream")
        .Readable.from(chunksBetween(descriptor, MAGIC.length, end), { highWaterMark: 1 });
      source.on("error", (error) => unpacker.destroy(error)).pipe(unpacker.on("close", () => source.destroy()));
      const entry = new EntryReader(unpacker[Symbol.asyncIterator]());
      await entry.readHeader(key);
      return await use(entry);
    } finally {
      unpacker.destroy();
      fs.closeSync(descriptor);
    }
  }

  /** Passes the next `size` bytes to `onChunk`. */
  async take(size: number, onChunk?: (chunk: Buffer) => void): Promise<void> {
    for (let left = size; left; ) {
      if (!this.rest.length) this.rest = (await this.next()) ?? damaged();
      const chunk = this.rest.subarray(0, left);
      this.rest = this.rest.subarray(chunk.length);
      left -= chunk.length;
      onChunk?.(chunk);
    }
  }

  /** Throws if the entry holds more than its header says. */
  async expectEnd(): Promise<void> {
    if (this.rest.length || (await this.next())) damaged();
  }

  private next(): Promise<Buffer | undefined> {
    return this.chunks.next().then(({ value }) => value, damaged);
  }

  private async readHeader(key: string): Promise<void> {
    const bytesOf = async (size: number) => {
      const chunks: Buffer[] = [];
      await this.take(size, (chunk) => chunks.push(chunk));
      return Buffer.concat(chunks);
    };
    const length = (await bytesOf(4)).readUInt32BE();
    if (length > MAX_HEADER_BYTES) throw new BadEntry("has a header that is larger than 64 MB");
    const text = (await bytesOf(length)).toString();
    try {
      this.header = parseHeader(text, key);
    } catch (error) {
      throw error instanceof BadEntry ? error : damaged();
    }
  }
}

/** Returns where the compressed bytes end. */
function verify(descriptor: number, secret: string | undefined): number {
  const { createHash, timingSafeEqual } = process.getBuiltinModule("node:crypto");
  const end = fs.fstatSync(descriptor).size - 2 * DIGEST_SIZE;
  if (end < MAGIC.length) damaged();
  const bytesAt = (start: number, size: number) => Buffer.concat([...chunksBetween(descriptor, start, start + size)]);
  const hash = createHash("sha256");
  for (const chunk of chunksBetween(descriptor, 0, end)) hash.update(chunk);
  const checksum = hash.digest();
  if (!bytesAt(0, MAGIC.length).equals(MAGIC) || !bytesAt(end, DIGEST_SIZE).equals(checksum)) damaged();
  if (secret !== undefined && !timingSafeEqual(bytesAt(end + DIGEST_SIZE, DIGEST_SIZE), signatureOf(checksum, secret)))
    throw new BadEntry("is not signed with THRUD_CACHE_SECRET");
  return end;
}

function* chunksBetween(descriptor: number, start: number, end: number): Generator<Buffer> {
  for (let position = start; position < end; ) {
    const chunk = Buffer.allocUnsafe(Math.min(end - position, CHUNK_SIZE));
    const size = fs.readSync(descriptor, chunk, { position }) || damaged();
    position += size;
    yield chunk.subarray(0, size);
  }
}

function damaged(): never {
  throw new BadEntry("is damaged");
}
