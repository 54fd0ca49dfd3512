import { quote } from "../../support/text/escape.js";
import { InvalidValueError, MissingArgumentError } from "../errors/index.js";
import { completionName, SHELLS } from "../model/routes/builtins.js";
import type { Route } from "../model/routes/route.js";
import { reply, type TabContext } from "./reply.js";
import { scriptFor } from "./scripts.js";

/**
 * Returns the script for `completion <shell>`, or the completions for `completion <shell> -- <line>`, which the script
 * runs at each Tab.
 */
export async function completionText(words: readonly string[], root: Route, context: TabContext): Promise<string> {
  const [shell = "", dashes, ...line] = words;
  const program = root.listing.name;
  const name = completionName(root.program) || "";
  const asksHelp = (word: string) => word === "--help" || root.flags.get(word)?.slot.parameter.builtin === "help";
  if (dashes === "--" && SHELLS.includes(shell)) return reply(shell, line, root, context);
  if (words.some(asksHelp)) return instructions(`${program} ${name}`);
  if (SHELLS.includes(shell)) return scriptFor(shell, program, name);
  const details = { path: [program, name], key: "shell", remedy: `Choose from: ${SHELLS.join(", ")}.` };
  if (!words.length) throw new MissingArgumentError(`missing argument <shell> for "${program} ${name}"`, details);
  throw new InvalidValueError(`invalid value ${quote(shell)} for <shell>`, { ...details, word: shell, source: "argv" });
}

function instructions(command: string): string {
  return `Print the Tab completion script for a shell

Usage: ${command} <${SHELLS.join("|")}>

Add one line to the shell's start-up file:
  bash        eval "$(${command} bash)"
  zsh         eval "$(${command} zsh)"
  fish        ${command} fish | source
  powershell  ${command} powershell | Out-String | Invoke-Expression
`;
}
