import { fs } from "../../support/system/node.js";
import { echo, echoPath, messageOf } from "../../support/text/escape.js";
import { ConfigError } from "../errors/index.js";
import { decode, Unreadable } from "./decode.js";

const LARGEST = 8 * 1024 * 1024;

const SYSTEM_PROBLEMS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** A file's text, with plain line ends and no byte-order mark. Throws `Unreadable`. */
export function readText(file: string): string {
  return decode(readBounded(file));
}

/** Puts a file's name to its fault. Any other error is thrown on. */
export function cannotRead(kind: "config" | "env", file: string, error: unknown, path: readonly string[]): ConfigError {
  if (!(error instanceof Unreadable)) throw error;
  const place = echoPath(file) + (error.line ? `, line ${error.line}` : "");
  const facts = { path, word: file, source: kind, remedy: error.remedy };
  return new ConfigError(`cannot read ${kind} file ${place}: ${error.message}`, facts);
}

/** Goes by what is read rather than by the file's size, which a pipe or a device does not have. */
function readBounded(file: string): Uint8Array {
  const bytes = Buffer.allocUnsafe(LARGEST + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    for (let read = 1; read > 0 && length <= LARGEST; length += read) {
      read = fs.readSync(descriptor, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    throw new Unreadable(SYSTEM_PROBLEMS[(error as NodeJS.ErrnoException).code ?? ""] ?? echo(messageOf(error)));
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
  if (length > LARGEST) throw new Unreadable("it is larger than 8 MiB", "Keep only settings in it.");
  return bytes.subarray(0, length);
}
