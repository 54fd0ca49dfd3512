// What is typed or pasted reaches a prompt one answer at a time, so that the rest is left for the next prompt.

import { PassThrough } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { setImmediate } from "node:timers/promises";
import type { Context } from "../../core/dispatch/context.js";

/** For how long after a one-key answer an Enter still belongs to that answer. */
const ENTER_MS = 1000;
/** Input that a prompt reads this soon after it opens was typed before that, at a time that is unknown. */
const TYPED_AHEAD_MS = 100;

/** How a prompt reads keys, if it is not a line of text. */
export interface KeyRules {
  /** The keys that answer without Enter, each with the word that it starts. */
  readonly words?: Readonly<Record<string, string>>;
  /**
   * Returns the keys that give the same answer as a whole pasted line, or `undefined` if the line is no answer.
   *
   * @param isUntouched Whether the prompt has had no key yet.
   */
  keysFor(line: string, isUntouched: boolean): string | undefined;
}

/** For each stdin, the end of a one-key answer that the user may still type, such as "es" and Enter after "y". */
const unfinished = new WeakMap<object, { rest: string; until: number }>();

/** The input stream of one drawn prompt. */
export class Keyboard extends PassThrough {
  readonly isTTY = true;
  /** The check of the last answer. A prompt ignores keys until it has settled. */
  checking: Promise<unknown> | undefined;
  /** The input that the prompt has not been given yet. Lines end in `\n`. */
  private pending = "";
  private isOpen = true;
  private isFeeding = false;
  private isUntouched = true;
  private timer: NodeJS.Timeout | undefined;
  private readonly decoder = new StringDecoder();

  constructor(
    private readonly stdin: Context["stdin"],
    private readonly rules: KeyRules | undefined,
  ) {
    super();
    const earlier = unfinished.get(stdin);
    if (earlier) earlier.until = Math.max(earlier.until, performance.now() + TYPED_AHEAD_MS);
    stdin.on("data", this.receive).resume();
  }

  get isRaw(): boolean {
    return this.stdin.isRaw;
  }

  setRawMode(isRaw: boolean): this {
    this.stdin.setRawMode?.(isRaw);
    return this;
  }

  /** Stops reading. After an answer, the input that follows it goes back to stdin. */
  release(isAnswered: boolean): void {
    this.isOpen = false;
    clearTimeout(this.timer);
    this.stdin.off("data", this.receive).pause();
    if (isAnswered && this.pending && !this.stdin.readableEnded) this.stdin.unshift(this.pending);
  }

  private readonly receive = (chunk: Buffer | string): void => {
    this.pending += this.decoder.write(chunk).replace(/\r\n?/g, "\n");
    void this.feed();
  };

  private async feed(): Promise<void> {
    if (this.isFeeding) return;
    this.isFeeding = true;
    while (this.isOpen && this.pending) {
      const isKnown = this.dropUnfinished();
      if (!isKnown || !this.pending) break;
      const keys = this.nextKeys();
      this.write(keys.replaceAll("\n", "\r"));
      this.isUntouched &&= keys === "";
      await setImmediate();
      await this.checking;
      await setImmediate();
      // The answer was refused, so the lines after it would answer the wrong questions.
      if (this.isOpen && keys.endsWith("\n")) this.pending = "";
    }
    this.isFeeding = false;
  }

  /** Drops the end of the previous one-key answer. Returns false while it is too early to tell whether that is coming. */
  private dropUnfinished(): boolean {
    const { rest = "", until = 0 } = unfinished.get(this.stdin) ?? {};
    const left = until - performance.now();
    const typed = this.pending.toLowerCase();
    clearTimeout(this.timer);
    if (left > 0 && rest.startsWith(typed)) {
      this.timer = setTimeout(() => this.feed(), left + 1);
      return false;
    }
    const end = typed.indexOf("\n");
    if (left > 0 && end >= 0 && rest.startsWith(typed.slice(0, end))) this.pending = this.pending.slice(end + 1);
    unfinished.delete(this.stdin);
    return true;
  }

  /** Takes the input up to the first key that may end the prompt. */
  private nextKeys(): string {
    const { pending, rules } = this;
    const line = /^(\P{Cc}+)\n/u.exec(pending)?.[1];
    if (rules && line !== undefined) {
      const keys = rules.keysFor(line, this.isUntouched);
      this.pending = keys === undefined ? "" : pending.slice(line.length + 1);
      return keys ?? "";
    }
    const wordOf = (key: string) => rules?.words?.[key.toLowerCase()];
    const last = pending.split("").findIndex((key) => key === "\n" || wordOf(key));
    const keys = last < 0 ? pending : pending.slice(0, last + 1);
    this.pending = pending.slice(keys.length);
    const word = wordOf(keys.slice(-1));
    if (word) unfinished.set(this.stdin, { rest: word.slice(1), until: performance.now() + ENTER_MS });
    return keys;
  }
}
