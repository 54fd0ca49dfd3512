import { printable } from "../../support/text/escape.js";
import type { Route } from "../model/routes/route.js";
import { parseArgs } from "../parse/parse-args.js";
import { type Asking, type Candidate, candidatesFor } from "./candidates.js";
import { pathsFor } from "./paths.js";
import { quoteForBash, unquote } from "./quoting.js";

/** Where Tab was pressed. */
export type TabContext = Omit<Asking, "argv">;

/**
 * What a completion script is to offer, in the form that its shell reads.
 *
 * zsh and fish send the words so far, the last as it is typed. bash cuts words at `:` and `=`, so it sends the line,
 * and then the piece of it that a reply will replace.
 */
export async function reply(shell: string, sent: readonly string[], root: Route, place: TabContext): Promise<string> {
  const [line = "", piece = ""] = sent;
  const words =
    shell === "bash"
      ? unquote(line).words.slice(1)
      : [...sent.slice(0, -1), unquote(sent.at(-1) ?? "").words.join(" ")];
  const word = words.pop() ?? "";
  const offered: Candidate[] =
    shell === "bash" && unquote(line).redirected
      ? pathsFor(word, place.cwd, place.env).map((value) => ({ value }))
      : await ask(words, word, root, place);
  const candidates = offered.filter(({ value }) => value && printable(value) === value);
  const described = (value: string, separator: string, desc: string | undefined) =>
    desc ? value + separator + printable(desc.replace(/\s+/g, " ")) : value;

  let lines: string[];
  if (shell === "bash") {
    const kept = unquote(line.slice(0, line.length - piece.length));
    lines = candidates.map(({ value }) => quoteForBash(value.slice(kept.words.at(-1)?.length), kept.quote));
  } else if (shell === "fish") lines = candidates.map(({ value, desc }) => described(value, "\t", desc));
  else if (candidates.length && candidates.every((candidate) => candidate.isPath)) lines = [":files"];
  else {
    lines = candidates.map(({ value, desc }) =>
      described(value.replace(/[\\:]/g, "\\$&"), ":", desc?.replaceAll("\\", "\\\\")),
    );
  }
  return [...new Set(lines)].map((text) => `${text}\n`).join("");
}

async function ask(argv: string[], word: string, root: Route, place: TabContext): Promise<Candidate[]> {
  try {
    return await candidatesFor(await parseArgs(root, argv), word, { ...place, argv });
  } catch {
    // Nobody could read an error in the middle of the line that they are typing.
    return [];
  }
}
