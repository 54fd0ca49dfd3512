/**
 * Matches one token: backslashes followed by a space, `#` or colon; `$$`; a comment; the colon of a rule; whitespace;
 * or other text.
 */
const TOKEN = /(\\+)([ \t#:])|\$\$|#[^\n]*|(:)(?=\s|$)|\s|[^\\$#:\s]+|./gs;

/**
 * Returns the prerequisites listed in a depfile, which holds Make rules as written by `gcc -MD` and clang. Returns
 * `undefined` if a line is not a rule.
 */
export function parseDepfile(text: string): string[] | undefined {
  const prerequisites = new Set<string>();
  const joined = text.replace(/^\ufeff/, "").replace(/\\\r?\n/g, " ");
  for (const line of joined.split("\n")) {
    let [word, targets, afterColon] = ["", 0, false];
    const endWord = () => {
      if (word && !afterColon) targets++;
      // In Make's syntax, "|" is not a file: it introduces order-only prerequisites.
      else if (word && word !== "|") prerequisites.add(word);
      word = "";
    };
    for (const [token, backslashes, escaped, colon] of line.matchAll(TOKEN)) {
      if (backslashes) {
        // Compilers double a file name's own backslashes before a space, but not before "#" or ":".
        const isWhitespace = /\s/.test(escaped as string);
        word += isWhitespace ? backslashes.slice(0, backslashes.length >> 1) : backslashes.slice(1);
        if (isWhitespace && backslashes.length % 2 === 0) endWord();
        else word += escaped;
      } else if (colon && !afterColon) {
        endWord();
        afterColon = true;
      } else if (/^[\s#]/.test(token)) endWord();
      else word += token === "$$" ? "$" : token;
    }
    endWord();
    if (targets && !afterColon) return undefined;
  }
  return [...prerequisites];
}
