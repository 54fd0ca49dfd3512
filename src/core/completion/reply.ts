import { printable } from "../../support/text/escape.js";
import type { Route } from "../model/routes/route.js";
import { parseArgs } from "../parse/parse-args.js";
import { type Candidate, type CandidateContext, candidatesFor } from "./candidates.js";
import { pathsFor } from "./paths.js";
import { powerShellReply, readPowerShellLine } from "./powershell.js";
import { quoteForBash, unquote } from "./quoting.js";

/** The folder and the environment in which Tab was pressed. */
export type TabContext = Omit<CandidateContext, "argv">;

/**
 * Returns the completions in the format that a shell's script reads.
 *
 * zsh and fish send the words typed so far, the last with its quoting intact. bash splits words at `:` and `=`, so it
 * sends the whole line, and then the part that a completion will replace.
 */
export async function reply(shell: string, sent: readonly string[], root: Route, context: TabContext): Promise<string> {
  const [line = "", piece = ""] = sent;
  if (shell === "powershell") return replyToPowerShell(line, root, context);
  const words =
    shell === "bash"
      ? unquote(line).words.slice(1)
      : [...sent.slice(0, -1), unquote(sent.at(-1) ?? "").words.join(" ")];
  const word = words.pop() ?? "";
  const offered: Candidate[] =
    shell === "bash" && unquote(line).redirected
      ? pathsFor(word, context.cwd, context.env).map((value) => ({ value }))
      : await candidatesOrNone(words, word, root, context);
  const candidates = offered.filter(isPrintable);
  const described = (value: string, separator: string, desc: string | undefined) =>
    desc ? value + separator + oneLine(desc) : value;

  let lines: string[];
  if (shell === "bash") {
    const kept = unquote(line.slice(0, line.length - piece.length));
    lines = candidates.map(({ value }) => quoteForBash(value.slice(kept.words.at(-1)?.length), kept.quote));
  } else if (shell === "fish") lines = candidates.map(({ value, desc }) => described(value, "\t", desc));
  else if (candidates.length && candidates.every((candidate) => candidate.among)) {
    lines = candidates.every(({ among }) => among === "folders") ? [":files", ":folders"] : [":files"];
  } else {
    lines = candidates.map(({ value, desc }) =>
      described(value.replace(/[\\:]/g, "\\$&"), ":", desc?.replaceAll("\\", "\\\\")),
    );
  }
  return asReply(lines);
}

async function replyToPowerShell(sent: string, root: Route, context: TabContext): Promise<string> {
  const { words, kept } = readPowerShellLine(sent);
  const word = words.pop() ?? "";
  const candidates = (await candidatesOrNone(words, word, root, context)).filter(isPrintable);
  const lines = candidates.flatMap(({ value, desc }) => powerShellReply(value, kept, desc && oneLine(desc)) ?? []);
  return asReply(lines);
}

function asReply(lines: readonly string[]): string {
  return [...new Set(lines)].map((text) => `${text}\n`).join("");
}

function isPrintable({ value }: Candidate): boolean {
  return value !== "" && printable(value) === value;
}

function oneLine(desc: string): string {
  return printable(desc.replace(/\s+/g, " "));
}

async function candidatesOrNone(argv: string[], word: string, root: Route, context: TabContext): Promise<Candidate[]> {
  try {
    return await candidatesFor(await parseArgs(root, argv), word, { ...context, argv });
  } catch {
    // An error message would garble the line that the user is typing.
    return [];
  }
}
