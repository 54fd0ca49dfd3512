/** The parsed form of the text passed to `@option` or `@argument`. */
export interface Syntax {
  /** Every spelling, with its dashes. An argument has none. */
  readonly flags: readonly string[];
  /** The declared spellings that turn the option off. */
  readonly negations?: readonly string[];
  /** Whether the option was written `--[no-]name`, which leaves an absent switch undefined. */
  readonly threeWay?: boolean;
  /** The first long flag without its dashes, else the first short one; for an argument, the name in its brackets. */
  readonly name: string;
  /** `<url>`, `[when]`, `[=when]`, `<tag...>`; empty for a switch. */
  readonly placeholder: string;
  /** Whether the placeholder was written `[=when]`, so that the value is never taken from the next word. */
  readonly attached?: boolean;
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

/** Returns `<tag>` for `<tag...>`. */
export function withoutEllipsis(placeholder: string): string {
  return isList(placeholder) ? placeholder.slice(0, -4) + placeholder.slice(-1) : placeholder;
}

export function syntaxOf(flags: readonly string[], name: string, placeholder: string, tail = false): Syntax {
  const value = placeholder ? (placeholder[0] === "<" ? "required" : "optional") : "none";
  const attached = flags.length > 0 && placeholder.startsWith("[=");
  // Every key is present, so that spreading this object over a reopened option replaces all of its old syntax.
  return {
    flags,
    negations: undefined,
    threeWay: false,
    name,
    placeholder,
    attached,
    value,
    list: isList(placeholder),
    tail,
  };
}

/** Parses an option's text, such as `-t, --tag <tag...>`. */
export function readFlags(text: string): Syntax | undefined {
  const cut = text.search(/[ =][<[]|\[=/);
  const placeholder = cut < 0 ? "" : text.slice(text[cut] === "[" ? cut : cut + 1).trim();
  const written = (cut < 0 ? text : text.slice(0, cut))
    .replaceAll(",", " ")
    .replaceAll("|", " ")
    .trim()
    .split(" ")
    .filter(Boolean);
  const flags = written.map(positive);
  if (!flags.length || !flags.every((flag) => FLAG.test(flag)) || (placeholder && !PLACEHOLDER.test(placeholder)))
    return undefined;
  const name = flags.find(isLong)?.slice(2) ?? (flags[0] as string).slice(1);
  const syntax = syntaxOf(flags, name, placeholder);
  return text.includes("no-") ? { ...syntax, ...splitNegations(written, !placeholder) } : syntax;
}

function positive(written: string): string {
  return written.replace("--[no-]", "--");
}

/** Separates the spellings that turn an option on from those that turn it off. */
function splitNegations(written: readonly string[], isSwitch: boolean): Partial<Syntax> {
  const all = written.map(positive);
  const bracketed = all.filter((flag, index) => flag !== written[index]).map(opposite);
  const off = all.filter((flag, index) => {
    // A short flag belongs to the next long flag, or to the previous one if long flags are written first.
    const after = isLong(all[0] as string) ? undefined : all.slice(index).find(isLong);
    const long = isLong(flag) ? flag : (after ?? all.slice(0, index).findLast(isLong));
    return isSwitch && long && all.slice(0, all.indexOf(long)).includes(opposite(long));
  });
  const negations = [...off, ...bracketed];
  if (!negations.length) return {};
  return { flags: all.filter((flag) => !off.includes(flag)), negations, threeWay: bracketed.length > 0 };
}

/** Parses an argument's text, such as `<name>`, `[files...]` or `-- [words...]`. */
export function readPositional(text: string): Syntax | undefined {
  const tail = text.startsWith("-- ");
  const placeholder = text.slice(tail ? 3 : 0).trim();
  if (!PLACEHOLDER.test(placeholder)) return undefined;
  const syntax = syntaxOf([], placeholder.slice(1, isList(placeholder) ? -4 : -1), placeholder, tail);
  return tail && !syntax.list ? undefined : syntax;
}

/** Splits `file copy <from> [to]` into the command's name and the text of each argument. */
export function splitUsage(usage: string): string[] {
  const parts: string[] = usage.match(/(?:-- +)?(?:<[^>]*>|\[[^\]]*\])\S*|\S+/g) ?? [];
  while (parts[1] && !"<[-".includes(parts[1].charAt(0))) parts.splice(0, 2, `${parts[0]} ${parts[1]}`);
  return parts;
}

export function isLong(flag: string): boolean {
  return flag[1] === "-";
}

/** Returns `--no-force` for `--force`, and the other way round. */
export function opposite(flag: string): string {
  return flag.startsWith("--no-") ? `--${flag.slice(5)}` : `--no-${flag.slice(2)}`;
}
