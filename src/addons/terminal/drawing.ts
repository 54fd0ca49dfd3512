import type { Context } from "../../core/dispatch/context.js";
import { invocationOf } from "../../core/dispatch/invocation-of.js";
import { CommandError } from "../../core/errors/index.js";
import { endBySignal } from "../../support/system/signals.js";
import { withSize } from "./interactive.js";
import { Keyboard, type KeyRules } from "./keyboard.js";

const CANCELLED = 130;
const CTRL_C = "\x03";

/** Draws one of clack's prompts. clack resolves to a symbol if the prompt is cancelled. */
export type Draw<Value> = (
  clack: typeof import("@clack/prompts"),
  common: { input: Keyboard; output: Context["stderr"]; signal: AbortSignal; message: string },
) => Promise<Value | symbol>;

/** Draws an interactive prompt and resolves to the answer. Ctrl-C, Ctrl-D and Escape cancel it. */
export async function drawPrompt<Value>(
  context: Context,
  message: string,
  draw: Draw<Value>,
  rules?: KeyRules,
): Promise<Value> {
  const clack = await import("@clack/prompts");
  const { stdin, signal } = context;
  const closer = new AbortController();
  let open = true;
  let lastKey: string | undefined;
  const close = () => open && closer.abort();
  const noteKey = (key: string | undefined) => {
    lastKey = key;
  };
  signal.throwIfAborted();
  const input = new Keyboard(stdin, rules);
  // readline pauses its input without telling clack in two cases: at Ctrl-D, when it also leaves raw mode, and when the
  // process resumes after Ctrl-Z.
  const paused = () => setImmediate(() => (open && input.isRaw ? input.resume() : close()));

  signal.addEventListener("abort", close);
  stdin.on("end", close);
  input.on("pause", paused).on("keypress", noteKey);
  let answer: Value | symbol = Symbol("unanswered");
  try {
    answer = await draw(clack, { input, output: withSize(context.stderr), signal: closer.signal, message });
  } finally {
    open = false;
    signal.removeEventListener("abort", close);
    stdin.off("end", close);
    input.release(typeof answer !== "symbol");
  }
  if (typeof answer !== "symbol") return answer;
  signal.throwIfAborted();
  if (lastKey === CTRL_C && invocationOf(context)?.host.ownsProcess) {
    process.off("beforeExit", passOnCtrlC).once("beforeExit", passOnCtrlC);
  }
  throw new CommandError("cancelled", { exitCode: CANCELLED });
}

/**
 * A prompt reads Ctrl-C as a key, so the terminal sends no SIGINT. This sends it, unless the program handled the
 * cancellation.
 */
function passOnCtrlC(): void {
  if (process.exitCode === CANCELLED) endBySignal("SIGINT", 0);
}
