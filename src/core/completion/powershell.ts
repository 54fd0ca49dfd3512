// Completion for PowerShell. Words travel in base64 in both directions, since PowerShell's versions differ in how they
// pass quotes to a program, and since it decodes a program's output with the console's code page.

/** PowerShell also takes typographic quotes as quotes. */
const SINGLE_QUOTE = /['\u2018-\u201b]/;
const DOUBLE_QUOTE = /["\u201c-\u201e]/;

export function powerShellScript(name: string, command: string): string {
  return `Register-ArgumentCompleter -Native -CommandName ${singleQuoted(name)} -ScriptBlock {
  param($word, $ast, $cursor)
  $utf8 = [Text.Encoding]::UTF8
  $words = @()
  $current = ''
  foreach ($element in $ast.CommandElements) {
    $extent = $element.Extent
    if ($extent.StartOffset -ge $cursor) { break }
    if ($extent.EndOffset -ge $cursor) { $current = $extent.Text.Substring(0, $cursor - $extent.StartOffset) }
    elseif ($element -is [Management.Automation.Language.StringConstantExpressionAst]) { $words += $element.Value }
    else { $words += $extent.Text }
  }
  $line = [Convert]::ToBase64String($utf8.GetBytes(($words + $current) -join [char]0))
  foreach ($reply in & $words[0] ${singleQuoted(command)} powershell '--' $line 2>$null) {
    $text, $label, $tip = $utf8.GetString([Convert]::FromBase64String($reply)).Split([char]0)
    [Management.Automation.CompletionResult]::new($text, $label, 'ParameterValue', $tip)
  }
}
`;
}

/** What the script sends at a Tab. */
interface PowerShellLine {
  /** The words after the program's name. The last is the one being typed, and may be empty. */
  readonly words: string[];
  /** How much of the last word stays. PowerShell takes an unquoted comma for an array, and replaces only its last item. */
  readonly kept: number;
}

export function readPowerShellLine(sent: string): PowerShellLine {
  const words = Buffer.from(sent, "base64").toString().split("\0").slice(1);
  const typed = words.pop() ?? "";
  let [word, kept] = ["", 0];
  let quote: RegExp | undefined;
  for (let at = 0; at < typed.length; at++) {
    const character = typed.charAt(at);
    const isQuote = quote?.test(character);
    const opened = quote ? undefined : [SINGLE_QUOTE, DOUBLE_QUOTE].find((kind) => kind.test(character));
    const escapes = isQuote ? quote?.test(typed.charAt(at + 1)) : character === "`" && quote !== SINGLE_QUOTE;
    if (escapes) word += typed.charAt(++at);
    else if (isQuote || opened) quote = opened;
    else word += character;
    if (character === "," && !quote) kept = word.length;
  }
  return { words: [...words, word], kept };
}

/**
 * Formats one completion: the text to insert, the label in the menu, and the tooltip. Returns `undefined` for a value
 * that needs quotes after an unquoted comma, where PowerShell would pass the quotes on to the program.
 */
export function powerShellReply(whole: string, kept: number, tooltip: string | undefined): string | undefined {
  const value = whole.slice(kept);
  // Unquoted, a word with one leading dash would be cut at a dot or a colon.
  const isPlain = /^(?:-\w+|(?:--)?[\p{L}\p{N}_./\\~][\p{L}\p{N}_./\\:=+@%-]*)$/u.test(value);
  if (kept && !isPlain) return undefined;
  return Buffer.from([isPlain ? value : singleQuoted(value), value, tooltip || value].join("\0")).toString("base64");
}

function singleQuoted(text: string): string {
  return `'${text.replace(new RegExp(SINGLE_QUOTE, "g"), "$&$&")}'`;
}
