/** What the text given to `@option` or `@argument` says. */
export interface Syntax {
  /** Every spelling, with its dashes. An argument has none. */
  readonly flags: readonly string[];
  /** The first long flag without its dashes, else the first short one; for an argument, the name in its brackets. */
  readonly name: string;
  /** `<url>`, `[when]`, `<tag...>`; empty for a switch. */
  readonly placeholder: string;
  readonly value: "none" | "required" | "optional";
  readonly list: boolean;
  /** Whether this is the argument that takes the words after `--`. */
  readonly tail: boolean;
}

const FLAG = /^(?:-[^-\s=<>[\],]|--[^-\s=<>[\],][^\s=<>[\],]*)$/;
const PLACEHOLDER = /^(?:<[^<>[\]]+>|\[[^<>[\]]+\])$/;

function isList(placeholder: string): boolean {
  return placeholder.endsWith("...", placeholder.length - 1);
}

function syntax(flags: readonly string[], name: string, placeholder: string, tail: boolean): Syntax {
  const value = placeholder ? (placeholder[0] === "<" ? "required" : "optional") : "none";
  return { flags, name, placeholder, value, list: isList(placeholder), tail };
}

/** Reads `-t, --tag <tag...>`. */
export function readFlags(text: string): Syntax | undefined {
  const cut = text.search(/[ =][<[]/);
  const placeholder = cut < 0 ? "" : text.slice(cut + 1).trim();
  const flags = (cut < 0 ? text : text.slice(0, cut)).trim().split(/[ ,|]+/);
  if (!flags.every((flag) => FLAG.test(flag)) || (placeholder && !PLACEHOLDER.test(placeholder))) return undefined;
  const name = flags.find(isLong)?.slice(2) ?? (flags[0] as string).slice(1);
  return syntax(flags, name, placeholder, false);
}

/** Reads `<name>`, `[files...]` or `-- [words...]`. */
export function readPositional(text: string): Syntax | undefined {
  const tail = text.startsWith("-- ");
  const placeholder = text.slice(tail ? 3 : 0).trim();
  if (!PLACEHOLDER.test(placeholder)) return undefined;
  const read = syntax([], placeholder.slice(1, isList(placeholder) ? -4 : -1), placeholder, tail);
  return tail && !read.list ? undefined : read;
}

/** Cuts `copy <from> [to]` into the command's name and the text of each argument. */
export function splitUsage(usage: string): string[] {
  return usage.match(/(?:-- +)?(?:<[^>]*>|\[[^\]]*\])\S*|\S+/g) ?? [];
}

export function isLong(flag: string): boolean {
  return flag[1] === "-";
}

/** `--no-force` for `--force`, and the other way round. */
export function opposite(flag: string): string {
  return flag.startsWith("--no-") ? `--${flag.slice(5)}` : `--no-${flag.slice(2)}`;
}
