import { takesValue, withoutValue } from "./flags.js";
import type { WordIssue } from "./issue.js";
import type { Words } from "./parsed-args.js";

/** Returns the index of the offending letter in a bundle of short flags, or 0 if the issue concerns the whole word. */
export function letterAt({ at, word }: WordIssue, words: Words): number {
  const typed = words[at] ?? "";
  const inBundle = /^-[^-]$/u.test(word) && /^-[^-]/.test(typed) && withoutValue(typed) !== word;
  return inBundle ? Math.max(typed.indexOf(word.slice(1), 1), 0) : 0;
}

/**
 * Replaces the offending word or letter with `text`, or drops it. Returns false if it could only guess what to keep.
 */
export function amendWord(issue: WordIssue, text: string | undefined, words: Words): boolean {
  const { code, at, word } = issue;
  const old = words[at] ?? "";
  if (code === "missing-value" && text !== undefined) words[at] = `${old}=${text}`;
  else if (letterAt(issue, words)) return amendLetter(issue, text, words);
  else if (text === undefined) words[at] = undefined;
  // The suggestion for a command may be a path, such as "db seed".
  else if (code === "unknown-command") words.splice(at, 1, ...text.split(" "));
  // A corrected flag keeps the value that was typed with it.
  else if (word === withoutValue(old) && !text.includes("=")) words[at] = text + old.slice(word.length);
  else words[at] = text;
  return true;
}

function amendLetter(issue: WordIssue, text: string | undefined, words: Words): boolean {
  const { at, word } = issue;
  const [old = "", start] = [words[at], letterAt(issue, words)];
  const [before, after] = [old.slice(0, start), old.slice(start + word.length - 1)];
  const rest = meaningOf(after, issue);
  const flags = rest === "flags" ? after : "";
  if (text !== undefined && /^-[^-]$/u.test(text)) words[at] = before + text.slice(1) + after;
  else if (!rest) return false;
  else if (text === undefined) words[at] = before + flags === "-" ? undefined : before + flags;
  else {
    const value = rest === "value" && !text.includes("=") ? after.replace(/^=?/, "=") : "";
    words.splice(at, 1, ...[before, text + value, `-${flags}`].filter((part) => part !== "-"));
  }
  return true;
}

/**
 * Whether the text after an unknown letter is more flags or that letter's value. With an option `-n <text>`, `-Dname`
 * could be either, and the result is `undefined`.
 */
function meaningOf(rest: string, { route }: WordIssue): "flags" | "value" | undefined {
  const letters = [...rest];
  for (const [index, letter] of letters.entries()) {
    const flag = route.flags.get(`-${letter}`);
    const next = letters[index + 1];
    if (!flag && !/[a-z\d]/i.test(letter)) return "value";
    if (flag && next === "=") return index === 0 ? "flags" : undefined;
    if (flag && next !== undefined && takesValue(flag)) return undefined;
  }
  return "flags";
}
