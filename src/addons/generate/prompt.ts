import type { Context } from "../../core/dispatch/context.js";
import { CommandError } from "../../core/errors/index.js";
import { series } from "../../support/text/escape.js";
// Prompts remember unread input, so they come from the entry point, of which dist/ has only one copy.
import { ask } from "../../terminal.js";
import type { FileChange } from "./changes.js";

const ANSWERS = ["yes", "no", "all", "diff", "quit"] as const;
type Answer = (typeof ANSWERS)[number];

/** Asks the user whether to replace each conflicting file. */
export async function resolveByAsking(conflicts: readonly FileChange[], context: Context): Promise<void> {
  let answer: Answer | undefined;
  for (const conflict of conflicts) {
    if (answer !== "all") answer = await askAbout(conflict, context);
    if (answer === "quit") throw new CommandError("quit, and nothing was written");
    conflict.status = answer === "no" ? "skip" : "force";
  }
}

async function askAbout(conflict: FileChange, context: Context): Promise<Answer> {
  for (;;) {
    const question = `Replace ${conflict.name}? (${ANSWERS.join(", ")})`;
    const answer = await ask(context, question, { type: readAnswer, default: "no" });
    if (answer !== "diff") return answer;
    await (await import("./diff.js")).showDiff(conflict, context);
  }
}

function readAnswer(typed: string): Answer {
  const word = typed.trim().toLowerCase() || "no";
  const answer = ANSWERS.find((choice) => choice === word || choice[0] === word);
  if (answer) return answer;
  throw new Error(`Answer ${series(ANSWERS)}, or with the first letter.`);
}
