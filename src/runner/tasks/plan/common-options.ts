import type { Parameter } from "../../../core/model/specs/spec.js";
import { looksLikeOption } from "../../../core/parse/flags.js";
import type { WordIssue } from "../../../core/parse/issue.js";
import { parseArgs } from "../../../core/parse/parse-args.js";
import type { ParsedArgs, Words } from "../../../core/parse/parsed-args.js";
import type { RawValue } from "../../../core/parse/raw-value.js";

/**
 * The words after `--`, which go to every task that declares them. What they mean is known only once all tasks have
 * read them, so the arguments among them are first guessed.
 */
export class CommonOptions {
  /** The first that a task has found in an option of its own, with that task's line. */
  fault: { readonly fault: WordIssue; readonly line: ParsedArgs } | undefined;
  /** Tasks with one declaration share what it was given, so a handler that mends a value is asked once. */
  private readonly givens = new Map<Parameter, RawValue[]>();
  private last: ParsedArgs | undefined;
  /** The positions that were taken for arguments, and those of them that the last task had room for. */
  private guessed: readonly number[] = [];
  private readonly placed = new Set<number>();

  /** @param taken The positions that some task has read as its option, or as that option's value. */
  constructor(
    readonly words: Words,
    readonly taken = new Set<number>(),
  ) {}

  async applyTo(line: ParsedArgs): Promise<void> {
    if (!this.words.length) return;
    const strays = new Set<number>();
    const claim = async (_word: string, { at }: ParsedArgs) => {
      strays.add(at);
      return "skip" as const;
    };
    const read = await parseArgs(line.route, this.words, { claim, optionsOnly: true });
    for (const fault of read.faults) {
      if (fault.code === "unknown-option") strays.add(fault.at);
      else this.fault ??= { fault, line };
    }
    for (const at of this.words.keys()) if (!strays.has(at)) this.taken.add(at);
    for (const { parameter } of line.route.slots) {
      const givens = read.typed.get(parameter.origin);
      if (givens && !line.typed.has(parameter.origin)) line.typed.set(parameter.origin, this.shared(parameter, givens));
    }
  }

  /** Gives the last task the words that can only be arguments, for all that is known so far. */
  takeArguments(line: ParsedArgs): void {
    this.last = line;
    this.guessed = this.arguments(line);
    for (const at of this.guessed) if (line.nextArgument) this.takeArgument(at, line);
  }

  /** Whether what the tasks have read since shows other words to be the arguments. */
  get isMisread(): boolean {
    return this.last !== undefined && this.arguments(this.last).join() !== this.guessed.join();
  }

  /** The position of the first word that no task has read. */
  get leftOver(): number | undefined {
    const at = this.words.findIndex((word, at) => word !== undefined && !this.taken.has(at) && !this.placed.has(at));
    return at < 0 ? undefined : at;
  }

  private takeArgument(at: number, line: ParsedArgs): void {
    this.placed.add(at);
    line.takePositional(this.words[at] as string);
  }

  /** The words that no task has read, unless they may be the value of a flag that none has. */
  private arguments({ route }: ParsedArgs): number[] {
    const found: number[] = [];
    let afterFlag = false;
    for (const [at, word] of this.words.entries()) {
      if (word === undefined) continue;
      const isFlag = looksLikeOption(word, route);
      if (!this.taken.has(at) && !isFlag && !afterFlag) found.push(at);
      afterFlag = isFlag && !this.taken.has(at) && !word.includes("=");
    }
    return found;
  }

  private shared(parameter: Parameter, givens: RawValue[]): RawValue[] {
    const known = this.givens.get(parameter);
    if (known?.length === givens.length && known.every(({ at }, index) => at === givens[index]?.at)) return known;
    this.givens.set(parameter, givens);
    return givens;
  }
}
