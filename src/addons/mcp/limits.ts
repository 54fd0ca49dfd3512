// The protocol's official client disconnects at a message over 10 MiB, and a message holds the result twice.

import type { Readable } from "node:stream";
import type { ErrorData } from "../../core/dispatch/json/data.js";
import type { Json } from "../../core/model/descriptions/description.js";

const MAX_RESULT_BYTES = 2 * 1024 * 1024;
/** How many characters to keep from the start of a long output, and from its end. */
const KEPT_OUTPUT = 128 * 1024;
/** The same for an error's message, and for each other text in an error or a notification. */
const KEPT_TEXT = 16 * 1024;

export function fitsInResult(data: Json): boolean {
  return Buffer.byteLength(JSON.stringify(data)) <= MAX_RESULT_BYTES;
}

/** Shortens an error's texts. If it is still too large, only its code and message remain. */
export function limitedError(error: ErrorData): ErrorData {
  const entries = Object.entries(error).map(([key, value]) => [
    key,
    typeof value === "string" ? shortened(value) : value,
  ]);
  const limited: ErrorData = Object.fromEntries(entries);
  if (fitsInResult(limited)) return limited;
  return {
    code: limited.code,
    message: `${limited.message}\n[the error's details are left out, since they are over 2 MiB]`,
  };
}

/** Returns a text without its middle, if it is long. */
export function shortened(text: string): string {
  return text.length > 2 * KEPT_TEXT ? joinEnds(text.slice(0, KEPT_TEXT), text.slice(-KEPT_TEXT), text.length) : text;
}

/** Joins the start and the end of a text of `length` code units. Half of a character at either cut is left out too. */
function joinEnds(start: string, end: string, length: number): string {
  if (start.length + end.length === length) return start + end;
  const [head, tail] = [start.replace(/[\ud800-\udbff]$/, ""), end.replace(/^[\udc00-\udfff]/, "")];
  return `${head}\n[${length - head.length - tail.length} characters are left out here]\n${tail}`;
}

/**
 * Collects a stream's text. Returns a function that stops collecting and returns the text, without the middle if it is
 * long.
 */
export function collect(stream: Readable | null | undefined): () => string {
  let [head, tail, length] = ["", "", 0];
  const append = (text: string) => {
    const room = Math.max(KEPT_OUTPUT - head.length, 0);
    head += text.slice(0, room);
    tail = (tail + text.slice(room)).slice(-KEPT_OUTPUT);
    length += text.length;
  };
  stream?.setEncoding("utf8").on("data", append);
  return () => {
    (stream?.off("data", append).resume() as { unref?(): void } | undefined)?.unref?.();
    return joinEnds(head, tail, length);
  };
}
