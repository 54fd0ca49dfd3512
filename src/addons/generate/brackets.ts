const [OPENERS, CLOSERS] = ["([{", ")]}"];

/**
 * Returns the offsets of the closing brackets that have no opener in the text, and of the openers that have no closer.
 */
export function unpaired(text: string): { closers: number[]; openers: number[] } {
  const [closers, openers]: [number[], number[]] = [[], []];
  for (let at = 0; at < text.length; at++) {
    if (OPENERS.includes(text.charAt(at))) openers.push(at);
    else if (CLOSERS.includes(text.charAt(at)) && openers.pop() === undefined) closers.push(at);
  }
  return { closers, openers };
}
