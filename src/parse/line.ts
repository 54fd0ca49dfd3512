import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slots.js";
import type { Parameter } from "../model/specs/spec.js";
import type { WordFault } from "./fault.js";
import { type Given, pieces } from "./given.js";

/** A command line. A word that a handler has dropped leaves a hole, so that positions stay put. */
export type Words = (string | undefined)[];

/** Something for thrud itself to answer. The words after `at` are its own. */
export interface Request {
  readonly kind: "help" | "completion" | "external";
  readonly at: number;
}

/** What one walk over the words has found so far. */
export class Line {
  /** The position of the word being read; afterwards, of the first that was not. */
  at: number;
  /** The last command that was typed. `route` may have gone on to its default. */
  named: Route;
  /** The positions of the words that named commands. */
  readonly commandsAt: number[] = [];
  readonly typed = new Map<object, Given[]>();
  readonly positionals: string[] = [];
  readonly faults: WordFault[] = [];
  request: Request | undefined;
  /** Whether the next word may name a subcommand. */
  naming = true;
  /** What every further word is, once none can be an option. */
  rest: "positionals" | "tail" | undefined;
  /** The option that would take one more word, had the line not ended. */
  open: Slot | undefined;

  constructor(
    public route: Route,
    readonly words: Words,
    from = 0,
  ) {
    this.named = route;
    this.at = from;
  }

  give(parameter: Parameter, given: Given): void {
    const earlier = this.typed.get(parameter.origin);
    if (earlier) for (const piece of pieces(parameter, given)) earlier.push(piece);
    else this.typed.set(parameter.origin, pieces(parameter, given));
  }

  /** Gives a slot text that came without a flag. */
  giveWord({ parameter }: Slot, text: string): void {
    this.give(parameter, { text, source: "argv", where: "", at: this.at });
  }

  takePositional(word: string): void {
    const slot = this.nextArgument;
    this.positionals.push(word);
    if (slot) this.giveWord(slot, word);
    else this.fault("unexpected-argument", word);
  }

  fault(code: WordFault["code"], word: string, at = this.at, candidates?: readonly string[]): void {
    this.faults.push({ code, at, route: this.route, word, candidates });
  }

  /** Whether a built-in flag was typed. */
  asks(builtin: Parameter["builtin"]): boolean {
    return this.route.slots.some(({ parameter }) => parameter.builtin === builtin && this.typed.has(parameter.origin));
  }

  /** The argument that the next positional word would fill. */
  get nextArgument(): Slot | undefined {
    const { positionals } = this.route;
    const last = positionals.at(-1);
    return positionals[this.positionals.length] ?? (last?.parameter.list ? last : undefined);
  }
}
