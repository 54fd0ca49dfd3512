import { statsOf } from "../../../support/system/files.js";
import { fs, orElse } from "../../../support/system/node.js";

/** A file up to this size is kept whole, which spares a run of plain tasks from loading node:crypto. */
const CHUNK_SIZE = 256 * 1024;

/**
 * Returns a text that stands for a file's content: its bytes, or the hash of a large file. Returns `undefined` for
 * anything but a regular file, since reading a pipe would take data from its real reader.
 */
export function contentOf(file: string): string | undefined {
  const stats = statsOf(file);
  if (!stats?.isFile()) return undefined;
  return orElse("unreadable", () => (stats.size > CHUNK_SIZE ? hashOf(file) : `=${fs.readFileSync(file, "latin1")}`));
}

function hashOf(file: string): string {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  const descriptor = fs.openSync(file, "r");
  try {
    for (let size = fs.readSync(descriptor, buffer); size; size = fs.readSync(descriptor, buffer)) {
      hash.update(buffer.subarray(0, size));
    }
  } finally {
    fs.closeSync(descriptor);
  }
  return hash.digest("hex");
}
