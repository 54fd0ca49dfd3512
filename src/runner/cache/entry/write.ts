import { fs } from "../../../support/system/node.js";
import { echoPath } from "../../../support/text/escape.js";
import { contentHasher, type Disk } from "../../engine/index.js";
import { type Header, MAGIC, type StoredFile, signatureOf } from "./header.js";

const CHUNK_SIZE = 1024 * 1024;
const QUALITY = 2;

/** Why a run's result is not stored, although nothing is wrong with the cache. */
export class NotStorable extends Error {}

/** Finds a text in files that are read in chunks. */
export class TextSearch {
  isFound = false;
  private readonly needles: readonly Buffer[];
  private readonly longest: number;
  private tail = Buffer.alloc(0);

  /** @param spellings The ways in which the text may be written. */
  constructor(spellings: readonly string[]) {
    this.needles = [...new Set(spellings)].map((text) => Buffer.from(text));
    this.longest = Math.max(...this.needles.map(({ length }) => length));
  }

  scan(chunk: Buffer): void {
    const { needles, longest, tail } = this;
    const seam = Buffer.concat([tail, chunk.subarray(0, longest)]);
    this.isFound ||= needles.some((needle) => chunk.includes(needle) || seam.includes(needle));
    this.tail = Buffer.from((chunk.length < longest ? seam : chunk).subarray(-longest));
  }
}

/** Writes an entry, streaming its files from the disk. `search` sees all their bytes. */
export async function writeEntry(
  to: string,
  header: Header,
  disk: Disk,
  secret: string | undefined,
  search?: TextSearch,
) {
  const zlib = process.getBuiltinModule("node:zlib");
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256").update(MAGIC);
  const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: QUALITY };
  await process.getBuiltinModule("node:stream/promises").pipeline(
    payloadOf(header, disk, search),
    zlib.createBrotliCompress({ params, chunkSize: CHUNK_SIZE / 4 }),
    async function* (compressed: AsyncIterable<Buffer>) {
      yield MAGIC;
      for await (const chunk of compressed) {
        hash.update(chunk);
        yield chunk;
      }
      const checksum = hash.digest();
      yield Buffer.concat([checksum, signatureOf(checksum, secret)]);
    },
    fs.createWriteStream(to),
  );
}

/** Small files share a chunk, since each chunk is a trip to another thread. */
async function* payloadOf(header: Header, disk: Disk, search: TextSearch | undefined): AsyncGenerator<Buffer> {
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(json.length);
  let [pending, size] = [[length, json] as Buffer[], json.length];
  for (const file of header.result?.files ?? []) {
    if (file.kind === "link") search?.scan(Buffer.from(file.target));
    for (const chunk of file.kind === "file" ? chunksOf(file, disk) : []) {
      search?.scan(chunk);
      pending.push(chunk);
      size += chunk.length;
      if (size < CHUNK_SIZE) continue;
      yield pending.length > 1 ? Buffer.concat(pending) : chunk;
      [pending, size] = [[], 0];
    }
  }
  yield Buffer.concat(pending);
}

/** Throws unless the file still is what the task's record says. */
function* chunksOf({ path, size, mode, hash }: StoredFile & { kind: "file" }, disk: Disk): Generator<Buffer> {
  const hasher = contentHasher(mode);
  const descriptor = fs.openSync(disk.locate(path), "r");
  try {
    for (let left = size, read = 1; left && read; left -= read) {
      const chunk = Buffer.allocUnsafe(Math.min(left, CHUNK_SIZE));
      read = fs.readSync(descriptor, chunk);
      hasher.update(chunk.subarray(0, read));
      yield chunk.subarray(0, read);
    }
  } finally {
    fs.closeSync(descriptor);
  }
  if (hasher.digest() !== hash) throw new NotStorable(`${echoPath(path)} changed after it ran`);
}
