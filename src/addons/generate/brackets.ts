const [OPENERS, CLOSERS] = ["([{", ")]}"];

/** Where the brackets are that a text closes without opening them, and those that it leaves open. */
export function unpaired(text: string): { closers: number[]; openers: number[] } {
  const [closers, openers]: [number[], number[]] = [[], []];
  for (let at = 0; at < text.length; at++) {
    if (OPENERS.includes(text.charAt(at))) openers.push(at);
    else if (CLOSERS.includes(text.charAt(at)) && openers.pop() === undefined) closers.push(at);
  }
  return { closers, openers };
}
