/** Matches whitespace, a value's placeholder, text with no shell syntax, or a quote in which nothing is expanded. */
const PART = /[ \t]+|\0|[\w@%+=:,./\u0080-\uffff-]+|'[^']*'|"[^"$`\\]*"/gy;

/** The keywords and builtins of dash and bash. A builtin wins over a program of the same name. */
const SHELL_WORDS = new Set(
  `. : [ alias bg bind break builtin caller case cd chdir command compgen complete continue coproc declare dirs disown do
  done echo elif else enable esac eval exec exit export false fc fg fi for function getopts hash help history if in jobs
  kill let local logout mapfile popd printf pushd pwd read readarray readonly return select set shift shopt source suspend
  test then time times trap true type typeset ulimit umask unalias unset until wait while`.split(/\s+/),
);

/**
 * Splits a line into words as a shell would, or returns `undefined` if the line needs more than splitting and
 * unquoting. A line of plain words can run without a shell: Windows may have none, and elsewhere a shell would come
 * between the program and its signals and environment.
 *
 * @param outline The shell code, with a NUL in place of each value.
 */
export function plainWords(outline: string, values: readonly (readonly string[])[]): string[] | undefined {
  const code = outline.replace(/^[ \t\n]+|[ \t\n]+$/g, "");
  const parts = code.match(PART) ?? [];
  if (parts.join("") !== code) return undefined;
  const words: string[] = [];
  let [inWord, nextValue] = [false, 0];
  const add = (text: string) => {
    words.push(inWord ? words.pop() + text : text);
    inWord = true;
  };
  for (const part of parts) {
    if (/^[ \t]/.test(part)) inWord = false;
    else if (/^['"]/.test(part)) add(part.slice(1, -1).replaceAll("\0", () => values[nextValue++]?.join(" ") ?? ""));
    else if (part !== "\0") add(part);
    else {
      for (const [index, word] of values[nextValue++]?.entries() ?? []) {
        inWord &&= index === 0;
        add(word);
      }
    }
  }
  return words;
}

/** Whether a line's first word names a program, rather than a builtin, a keyword or a variable assignment. */
export function namesProgram(word: string | undefined): boolean {
  return Boolean(word) && !SHELL_WORDS.has(word as string) && !word?.includes("=");
}
