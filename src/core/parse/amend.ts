import { takesValue, withoutValue } from "./flags.js";
import type { WordIssue } from "./issue.js";
import type { Words } from "./parsed-args.js";

/** Where the letter at fault stands in a bundle of short flags; 0 if the fault is the whole word's. */
export function letterAt({ at, word }: WordIssue, words: Words): number {
  const typed = words[at] ?? "";
  const inBundle = /^-[^-]$/u.test(word) && /^-[^-]/.test(typed) && withoutValue(typed) !== word;
  return inBundle ? Math.max(typed.indexOf(word.slice(1), 1), 0) : 0;
}

/** Puts text in the place of what was at fault, or drops that. It declines where it could only guess what to keep. */
export function amendWord(fault: WordIssue, text: string | undefined, words: Words): boolean {
  const { code, at, word } = fault;
  const old = words[at] ?? "";
  if (code === "missing-value" && text !== undefined) words[at] = `${old}=${text}`;
  else if (letterAt(fault, words)) return amendLetter(fault, text, words);
  else if (text === undefined) words[at] = undefined;
  // A corrected flag keeps the value that was typed with it.
  else if (word === withoutValue(old) && !text.includes("=")) words[at] = text + old.slice(word.length);
  else words[at] = text;
  return true;
}

function amendLetter(fault: WordIssue, text: string | undefined, words: Words): boolean {
  const { at, word } = fault;
  const [old = "", start] = [words[at], letterAt(fault, words)];
  const [before, after] = [old.slice(0, start), old.slice(start + word.length - 1)];
  const rest = meaningOf(after, fault);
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

/** What follows an unknown letter is further flags or its value. With `-n <text>`, `-Dname` could be either. */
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
