/** Blanks, a value's place, text that means nothing to a shell, and quotes in which nothing is expanded. */
const PART = /[ \t]+|\0|[\w@%+=:,./\u0080-\uffff-]+|'[^']*'|"[^"$`\\]*"/gy;

/** Words that dash or bash deal with themselves, even where a program has the same name. */
const SHELL_WORDS = new Set(
  `. : [ alias bg bind break builtin caller case cd chdir command compgen complete continue coproc declare dirs disown do
  done echo elif else enable esac eval exec exit export false fc fg fi for function getopts hash help history if in jobs
  kill let local logout mapfile popd printf pushd pwd read readarray readonly return select set shift shopt source suspend
  test then time times trap true type typeset ulimit umask unalias unset until wait while`.split(/\s+/),
);

/**
 * The words that a shell would make of a line, if that is all that it would do.
 *
 * @param outline The code, with a NUL in the place of each value.
 */
export function plainWords(outline: string, values: readonly (readonly string[])[]): string[] | undefined {
  const code = outline.replace(/^[ \t\n]+|[ \t\n]+$/g, "");
  const parts = code.match(PART) ?? [];
  if (parts.join("") !== code) return undefined;
  const words: string[] = [];
  let [open, next] = [false, 0];
  const add = (text: string) => {
    words.push(open ? words.pop() + text : text);
    open = true;
  };
  for (const part of parts) {
    if (/^[ \t]/.test(part)) open = false;
    else if (/^['"]/.test(part)) add(part.slice(1, -1).replaceAll("\0", () => values[next++]?.join(" ") ?? ""));
    else if (part !== "\0") add(part);
    else {
      for (const [index, word] of values[next++]?.entries() ?? []) {
        open &&= index === 0;
        add(word);
      }
    }
  }
  return words;
}

/** Whether a line's first word can only name a program. */
export function namesProgram(word: string | undefined): boolean {
  return Boolean(word) && !SHELL_WORDS.has(word as string) && !word?.includes("=");
}
