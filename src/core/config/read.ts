import { fs } from "../../support/system/node.js";
import { echo, echoPath, messageOf } from "../../support/text/escape.js";
import { ConfigError } from "../errors/index.js";
import { decode, UnreadableFileError } from "./decode.js";

const MAX_BYTES = 8 * 1024 * 1024;

const SYSTEM_PROBLEMS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** Reads a file's text, with LF line ends and no byte-order mark. Throws `UnreadableFileError`. */
export function readText(file: string): string {
  return decode(readBounded(file));
}

/** Turns an `UnreadableFileError` into a `ConfigError` that names the file. Any other error is rethrown. */
export function cannotRead(kind: "config" | "env", file: string, error: unknown, path: readonly string[]): ConfigError {
  if (!(error instanceof UnreadableFileError)) throw error;
  const place = echoPath(file) + (error.line ? `, line ${error.line}` : "");
  const details = { path, word: file, source: kind, remedy: error.remedy };
  return new ConfigError(`cannot read ${kind} file ${place}: ${error.message}`, details);
}

/** Enforces the size limit on the bytes that are read, since a pipe or a device reports no size. */
function readBounded(file: string): Uint8Array {
  const bytes = Buffer.allocUnsafe(MAX_BYTES + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    for (let read = 1; read > 0 && length <= MAX_BYTES; length += read) {
      read = fs.readSync(descriptor, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    throw new UnreadableFileError(
      SYSTEM_PROBLEMS[(error as NodeJS.ErrnoException).code ?? ""] ?? echo(messageOf(error)),
    );
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
  if (length > MAX_BYTES) throw new UnreadableFileError("it is larger than 8 MiB", "Keep only settings in it.");
  return bytes.subarray(0, length);
}
