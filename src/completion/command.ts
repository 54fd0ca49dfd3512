import { InvalidValueError, MissingArgumentError } from "../errors/index.js";
import { completionName, SHELLS } from "../model/routes/builtins.js";
import type { Route } from "../model/routes/route.js";
import { walk } from "../parse/walk.js";
import { printable, quote } from "../text/escape.js";
import { type Asking, type Candidate, candidatesFor } from "./candidates.js";
import { pathsFor } from "./paths.js";
import { quoteForBash, unquote } from "./quoting.js";
import { scriptFor } from "./scripts.js";

type Place = Omit<Asking, "argv">;

/** The script for `completion <shell>`, and a reply for `completion <shell> -- <line>`, by which the script asks. */
export async function completionText(words: readonly string[], root: Route, place: Place): Promise<string> {
  const [shell = "", dashes, ...line] = words;
  const program = root.listing.name;
  const name = completionName(root.program) || "";
  const asksHelp = (word: string) => word === "--help" || root.flags.get(word)?.slot.parameter.builtin === "help";
  if (dashes === "--" && SHELLS.includes(shell)) return reply(shell, line, root, place);
  if (words.some(asksHelp)) return instructions(`${program} ${name}`);
  if (SHELLS.includes(shell)) return scriptFor(shell, program, name);
  const facts = { path: [program, name], key: "shell", remedy: `Choose from: ${SHELLS.join(", ")}.` };
  if (!words.length) throw new MissingArgumentError(`missing argument <shell> for "${program} ${name}"`, facts);
  throw new InvalidValueError(`invalid value ${quote(shell)} for <shell>`, { ...facts, word: shell, source: "argv" });
}

function instructions(command: string): string {
  return `Print the Tab completion script for a shell

Usage: ${command} <${SHELLS.join("|")}>

Add one line to the shell's start-up file:
  bash  eval "$(${command} bash)"
  zsh   eval "$(${command} zsh)"
  fish  ${command} fish | source
`;
}

/**
 * zsh and fish send the words so far, the last as it is typed. bash cuts words at `:` and `=`, so it sends the line,
 * and then the piece of it that a reply will replace.
 */
async function reply(shell: string, sent: readonly string[], root: Route, place: Place): Promise<string> {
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

async function ask(argv: string[], word: string, root: Route, place: Place): Promise<Candidate[]> {
  try {
    return await candidatesFor(await walk(root, argv), word, { ...place, argv });
  } catch {
    // Nobody could read an error in the middle of the line that they are typing.
    return [];
  }
}
