export const MAX_SUGGESTIONS = 3;

/** Returns the candidates that `word` most likely misspells or abbreviates. */
export function suggest(word: string, candidates: Iterable<string>): string[] {
  const all = [...new Set(candidates)];
  const similar = nearMisses(word, all);
  const stem = normalize(word);
  const longer = stem.length > 1 ? all.filter((candidate) => normalize(candidate).startsWith(stem)) : [];
  return [...new Set([...similar, ...longer])].slice(0, MAX_SUGGESTIONS);
}

/** Returns the candidates closest to `word`, allowing about one edit for every three letters, and two at most. */
export function nearMisses(word: string, candidates: Iterable<string>): string[] {
  const typed = normalize(word);
  let allowed = Math.min(2, Math.floor((typed.length + 1) / 3));
  let nearest: string[] = [];
  for (const candidate of candidates) {
    const name = normalize(candidate);
    if (Math.abs(name.length - typed.length) > allowed) continue;
    const edits = distance(typed, name);
    if (edits < allowed) [allowed, nearest] = [edits, []];
    if (edits === allowed && edits < name.length) nearest.push(candidate);
  }
  return nearest;
}

function normalize(name: string): string {
  return name.replace(/^[-\u2013\u2014]+/, "").toLowerCase();
}

/** The edit distance, where swapping two adjacent characters counts as one edit. */
function distance(from: string, to: string): number {
  let older: number[] = [];
  let last = Array.from({ length: to.length + 1 }, (_, column) => column);
  const cost = (row: number[], column: number) => row[column] ?? Infinity;
  for (let i = 1; i <= from.length; i++) {
    const row = [i];
    for (let j = 1; j <= to.length; j++) {
      const swapped = from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      const replace = cost(last, j - 1) + (from[i - 1] === to[j - 1] ? 0 : 1);
      row[j] = Math.min(cost(last, j) + 1, cost(row, j - 1) + 1, replace, swapped ? cost(older, j - 2) + 1 : Infinity);
    }
    [older, last] = [last, row];
  }
  return cost(last, to.length);
}
