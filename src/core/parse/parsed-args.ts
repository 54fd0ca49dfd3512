import type { Route } from "../model/routes/route.js";
import type { Slot } from "../model/routes/slot.js";
import { isRequired, type Parameter } from "../model/specs/spec.js";
import type { Inherited } from "./inherited.js";
import type { WordIssue } from "./issue.js";
import { copiesFor, type RawValue, splitValue } from "./raw-value.js";

/** The words of a command line. A word that a handler has dropped leaves a hole, so that positions do not shift. */
export type Words = (string | undefined)[];

/** A command that thrud answers itself. The words after position `at` are that command's arguments. */
export interface BuiltinRequest {
  readonly kind: "help" | "completion" | "external";
  readonly at: number;
}

const isList = (slot: Slot) => slot.parameter.list;

/** The result of parsing a command line, which the parser fills in as it goes. */
export class ParsedArgs {
  /** The position of the word being read. After parsing, the position of the first word that was not read. */
  at: number;
  /** The last command whose name was typed. `route` may have moved on to that command's default subcommand. */
  named: Route;
  /** The positions of the words that named commands. */
  readonly commandsAt: number[] = [];
  /** The raw values on the command line, keyed by the `origin` of their parameter. */
  readonly typed = new Map<object, RawValue[]>();
  readonly positionals: string[] = [];
  /** The issues with single words, such as an unknown option. */
  readonly faults: WordIssue[] = [];
  request: BuiltinRequest | undefined;
  /** What the command receives from a command that invokes it or needs it. */
  inherited: Inherited | undefined;
  /** Whether the next word may name a subcommand. */
  naming = true;
  /** Where all the remaining words go, once they can no longer be options. */
  rest: "positionals" | "tail" | undefined;
  /** The option that was still waiting for a value when the line ended. */
  open: Slot | undefined;

  constructor(
    public route: Route,
    readonly words: Words,
    from = 0,
  ) {
    this.named = route;
    this.at = from;
  }

  /** Records a raw value for a parameter. */
  give(parameter: Parameter, raw: RawValue): void {
    const earlier = this.typed.get(parameter.origin);
    if (earlier) for (const piece of splitValue(parameter, raw)) earlier.push(piece);
    else this.typed.set(parameter.origin, splitValue(parameter, raw));
  }

  /** Splits the values that were typed before a subcommand's name again, using the subcommand's own `split` setting. */
  cutAgain(): void {
    for (const { parameter, holders } of this.route.slots) {
      const differs = holders.some((holder) => holder.parameter.settings.split !== parameter.settings.split);
      const rawValues = differs && this.typed.get(parameter.origin);
      if (rawValues) this.typed.set(parameter.origin, copiesFor(parameter, rawValues));
    }
  }

  /** Records text that was typed without a flag. */
  giveWord({ parameter }: Slot, text: string): void {
    this.give(parameter, { text, source: "argv", where: "", at: this.at });
  }

  takePositional(word: string): void {
    const { positionals } = this.route;
    let slot = this.nextArgument;
    if (slot?.parameter.list && slot !== positionals.at(-1) && this.positionals.length > positionals.indexOf(slot)) {
      slot = this.shiftArguments(slot);
    }
    this.positionals.push(word);
    if (slot) this.giveWord(slot, word);
    else this.fault("unexpected-argument", word);
  }

  /** Records an issue with a word. */
  fault(code: WordIssue["code"], word: string, at = this.at, candidates?: readonly string[]): void {
    this.faults.push({ code, at, route: this.route, word, candidates });
  }

  /** Whether a built-in flag was typed. */
  asks(builtin: Parameter["builtin"]): boolean {
    return this.route.slots.some(({ parameter }) => parameter.builtin === builtin && this.typed.has(parameter.origin));
  }

  /** The argument that the next positional word would fill. Once every argument has a word, that is the list. */
  get nextArgument(): Slot | undefined {
    const { positionals } = this.route;
    const count = this.positionals.length;
    const at = positionals.findIndex(isList);
    const list = positionals[at];
    if (!list || count < at) return positionals[count];
    // The arguments after an optional list are filled before the list.
    return positionals[isRequired(list.parameter) ? count : count + 1] ?? list;
  }

  /** Shifts the word of each argument after the list to the previous argument. Returns the last argument, now empty. */
  private shiftArguments(list: Slot): Slot {
    const { positionals } = this.route;
    let free = list;
    for (let at = positionals.indexOf(list) + 1; at < positionals.length; at++) {
      const slot = positionals[at] as Slot;
      const [raw] = this.typed.get(slot.parameter.origin) as [RawValue];
      this.give(free.parameter, {
        ...raw,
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
