/** An escaped space, `#` or colon with the backslashes before it, `$$`, a comment, a rule's colon, a gap, or other text. */
const TOKEN = /(\\+)([ \t#:])|\$\$|#[^\n]*|(:)(?=\s|$)|\s|[^\\$#:\s]+|./gs;

/**
 * The prerequisites in a file of Make's rules, as `gcc -MD` and clang write them. Gives `undefined` if a line is no rule.
 */
export function parseDepfile(text: string): string[] | undefined {
  const found = new Set<string>();
  const unfolded = text.replace(/^\ufeff/, "").replace(/\\\r?\n/g, " ");
  for (const line of unfolded.split("\n")) {
    let [word, targets, afterColon] = ["", 0, false];
    const endWord = () => {
      if (word && !afterColon) targets++;
      // The bar comes before prerequisites that only give an order.
      else if (word && word !== "|") found.add(word);
      word = "";
    };
    for (const [token, slashes, escaped, colon] of line.matchAll(TOKEN)) {
      if (slashes) {
        // Before a space, backslashes of the name are doubled. Before the others they are not.
        const isGap = /\s/.test(escaped as string);
        word += isGap ? slashes.slice(0, slashes.length >> 1) : slashes.slice(1);
        if (isGap && slashes.length % 2 === 0) endWord();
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
  return [...found];
}
