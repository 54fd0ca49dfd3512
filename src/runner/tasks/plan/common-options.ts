import type { Parameter } from "../../../core/model/specs/spec.js";
import { looksLikeOption } from "../../../core/parse/flags.js";
import type { WordIssue } from "../../../core/parse/issue.js";
import { parseArgs } from "../../../core/parse/parse-args.js";
import type { ParsedArgs, Words } from "../../../core/parse/parsed-args.js";
import type { RawValue } from "../../../core/parse/raw-value.js";

/**
 * The words after `--`: options that go to every task that declares them. Which words are option values is known only
 * once all tasks have parsed them, so the positional arguments among them are guessed first.
 */
export class CommonOptions {
  /** The first issue that a task found in one of its own options, with that task's parsed arguments. */
  issue: { readonly issue: WordIssue; readonly parsed: ParsedArgs } | undefined;
  /**
   * Tasks that share an option's declaration share its raw values, so a handler that corrects a value is called once.
   */
  private readonly rawValues = new Map<Parameter, RawValue[]>();
  private lastTask: ParsedArgs | undefined;
  /** The positions of the words that were guessed to be arguments. `placed` has those that the last task accepted. */
  private guessed: readonly number[] = [];
  private readonly placed = new Set<number>();

  /** @param taken The positions of the words that some task has parsed as an option or as an option's value. */
  constructor(
    readonly words: Words,
    readonly taken = new Set<number>(),
  ) {}

  async applyTo(parsed: ParsedArgs): Promise<void> {
    if (!this.words.length) return;
    const unrecognized = new Set<number>();
    const claim = async (_word: string, { at }: ParsedArgs) => {
      unrecognized.add(at);
      return "skip" as const;
    };
    const result = await parseArgs(parsed.route, this.words, { claim, optionsOnly: true });
    for (const issue of result.faults) {
      if (issue.code === "unknown-option") unrecognized.add(issue.at);
      else this.issue ??= { issue, parsed };
    }
    for (const at of this.words.keys()) if (!unrecognized.has(at)) this.taken.add(at);
    for (const { parameter } of parsed.route.slots) {
      const rawValues = result.typed.get(parameter.origin);
      if (rawValues && !parsed.typed.has(parameter.origin))
        parsed.typed.set(parameter.origin, this.shareRawValues(parameter, rawValues));
    }
  }

  /** Passes the last task the words that, as far as is known yet, can only be positional arguments. */
  takeArguments(parsed: ParsedArgs): void {
    this.lastTask = parsed;
    this.guessed = this.argumentPositions(parsed);
    for (const at of this.guessed) if (parsed.nextArgument) this.takeArgument(at, parsed);
  }

  /** Whether the options that tasks have parsed since `takeArguments` show that its guess was wrong. */
  get guessedWrong(): boolean {
    return this.lastTask !== undefined && this.argumentPositions(this.lastTask).join() !== this.guessed.join();
  }

  /** The position of the first word that no task has used. */
  get leftOver(): number | undefined {
    const at = this.words.findIndex((word, at) => word !== undefined && !this.taken.has(at) && !this.placed.has(at));
    return at < 0 ? undefined : at;
  }

  private takeArgument(at: number, parsed: ParsedArgs): void {
    this.placed.add(at);
    parsed.takePositional(this.words[at] as string);
  }

  /** Returns the positions of the unused words, except flags and the words that may be values of unknown flags. */
  private argumentPositions({ route }: ParsedArgs): number[] {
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

  private shareRawValues(parameter: Parameter, rawValues: RawValue[]): RawValue[] {
    const known = this.rawValues.get(parameter);
    if (known?.length === rawValues.length && known.every(({ at }, index) => at === rawValues[index]?.at)) return known;
    this.rawValues.set(parameter, rawValues);
    return rawValues;
  }
}
