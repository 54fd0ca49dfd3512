// The format of an entry:
//
//   MAGIC
//   brotli( the header's length in 4 bytes, the header as JSON, the bytes of each file in the header's order )
//   SHA-256 of all the above
//   HMAC-SHA256 of that checksum, or zeros

export const MAGIC = Buffer.from("thrud cache entry 1\n");
export const DIGEST_SIZE = 32;
/** The limits of an entry when it is unpacked. The header holds the log. */
export const [MAX_FILE_BYTES, MAX_HEADER_BYTES] = [8 * 1024 ** 3, 64 * 1024 ** 2];

export type StoredFile =
  | {
      readonly kind: "file";
      readonly path: string;
      readonly mode: number;
      readonly size: number;
      readonly hash: string;
    }
  | { readonly kind: "folder"; readonly path: string; readonly mode: number }
  | { readonly kind: "link"; readonly path: string; readonly target: string };

/** Some whole lines that a task printed, in base64. */
export type LogChunk = readonly [stream: "stdout" | "stderr", bytes: string];

/** What a run left. */
export interface Result {
  /** Each folder comes before what it holds. */
  readonly files: readonly StoredFile[];
  readonly log: readonly LogChunk[];
  /** Whether the task had no script to run, so that its outputs may be missing. */
  readonly wasIdle: boolean;
}

export interface Header {
  readonly key: string;
  /**
   * The names of options, variables and files that only a run can tell are read. With a `result`, these are what that
   * run read. Without one, their values lead from this key to the next.
   */
  readonly reads: readonly string[];
  readonly result?: Result;
}

/** Why an entry cannot be used. The message completes the sentence "the entry ...". */
export class BadEntry extends Error {}

export function signatureOf(checksum: Buffer, secret: string | undefined): Buffer {
  if (secret === undefined) return Buffer.alloc(DIGEST_SIZE);
  return process.getBuiltinModule("node:crypto").createHmac("sha256", secret).update(checksum).digest();
}

export function sizeOf(files: readonly StoredFile[]): number {
  return files.reduce((sum, file) => sum + (file.kind === "file" ? file.size : 0), 0);
}

export function parseHeader(text: string, key: string): Header {
  const header: Header = JSON.parse(text);
  const { reads, result } = header;
  if (header.key !== key) throw new BadEntry("is for another key");
  const isChunk = ([stream, bytes]: LogChunk) => (stream === "stdout" || stream === "stderr") && isText(bytes);
  if (
    !reads.every(isText) ||
    (result ? !result.files.every(isStoredFile) || !result.log.every(isChunk) : !reads.length)
  )
    throw new BadEntry("is damaged");
  if (sizeOf(result?.files ?? []) > MAX_FILE_BYTES) throw new BadEntry("is larger than 8 GB when unpacked");
  return header;
}

function isStoredFile(file: StoredFile): boolean {
  if (!isText(file.path)) return false;
  if (file.kind === "link") return isText(file.target);
  if (!Number.isInteger(file.mode) || file.mode < 0 || file.mode > 0o777) return false;
  return (
    file.kind === "folder" ||
    (file.kind === "file" && Number.isSafeInteger(file.size) && file.size >= 0 && isText(file.hash))
  );
}

function isText(value: unknown): boolean {
  return typeof value === "string";
}
