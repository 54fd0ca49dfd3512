import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { isRequired, type Parameter } from "../model/specs/spec.js";
import type { Inherited } from "./inherited.js";
import type { WordIssue } from "./issue.js";
import { copiesFor, pieces, type RawValue } from "./raw-value.js";

/** A command line. A word that a handler has dropped leaves a hole, so that positions stay put. */
export type Words = (string | undefined)[];

/** Something for thrud itself to answer. The words after `at` are its own. */
export interface BuiltinRequest {
  readonly kind: "help" | "completion" | "external";
  readonly at: number;
}

const isList = (slot: Slot) => slot.parameter.list;

/** What one walk over the words has found so far. */
export class ParsedArgs {
  /** The position of the word being read; afterwards, of the first that was not. */
  at: number;
  /** The last command that was typed. `route` may have gone on to its default. */
  named: Route;
  /** The positions of the words that named commands. */
  readonly commandsAt: number[] = [];
  readonly typed = new Map<object, RawValue[]>();
  readonly positionals: string[] = [];
  readonly faults: WordIssue[] = [];
  request: BuiltinRequest | undefined;
  /** What flows to the command from one that invokes it or needs it. */
  inherited: Inherited | undefined;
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

  give(parameter: Parameter, given: RawValue): void {
    const earlier = this.typed.get(parameter.origin);
    if (earlier) for (const piece of pieces(parameter, given)) earlier.push(piece);
    else this.typed.set(parameter.origin, pieces(parameter, given));
  }

  /** Cuts what was typed before a subcommand's name as the subcommand's own `split` says. */
  cutAgain(): void {
    for (const { parameter, holders } of this.route.slots) {
      const differs = holders.some((holder) => holder.parameter.settings.split !== parameter.settings.split);
      const givens = differs && this.typed.get(parameter.origin);
      if (givens) this.typed.set(parameter.origin, copiesFor(parameter, givens));
    }
  }

  /** Gives a slot text that came without a flag. */
  giveWord({ parameter }: Slot, text: string): void {
    this.give(parameter, { text, source: "argv", where: "", at: this.at });
  }

  takePositional(word: string): void {
    const { positionals } = this.route;
    let slot = this.nextArgument;
    if (slot?.parameter.list && slot !== positionals.at(-1) && this.positionals.length > positionals.indexOf(slot)) {
      slot = this.moveUp(slot);
    }
    this.positionals.push(word);
    if (slot) this.giveWord(slot, word);
    else this.fault("unexpected-argument", word);
  }

  fault(code: WordIssue["code"], word: string, at = this.at, candidates?: readonly string[]): void {
    this.faults.push({ code, at, route: this.route, word, candidates });
  }

  /** Whether a built-in flag was typed. */
  asks(builtin: Parameter["builtin"]): boolean {
    return this.route.slots.some(({ parameter }) => parameter.builtin === builtin && this.typed.has(parameter.origin));
  }

  /** The argument that the next positional word would fill. Once all are served, that is the list, wherever it stands. */
  get nextArgument(): Slot | undefined {
    const { positionals } = this.route;
    const count = this.positionals.length;
    const at = positionals.findIndex(isList);
    const list = positionals[at];
    if (!list || count < at) return positionals[count];
    // The arguments after an optional list are served before it.
    return positionals[isRequired(list.parameter) ? count : count + 1] ?? list;
  }

  /** Passes the word of each argument after the list to the one before it, and gives the last, which is then free. */
  private moveUp(list: Slot): Slot {
    const { positionals } = this.route;
    let free = list;
    for (let at = positionals.indexOf(list) + 1; at < positionals.length; at++) {
      const slot = positionals[at] as Slot;
      const [given] = this.typed.get(slot.parameter.origin) as [RawValue];
      this.give(free.parameter, {
        ...given,
        cut: undefined,
        empty: false,
        text: this.positionals.at(at - positionals.length),
      });
      this.typed.delete(slot.parameter.origin);
      free = slot;
    }
    return free;
  }
}
