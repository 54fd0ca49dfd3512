const MOST_SUGGESTIONS = 3;

/** The candidates that `word` is likeliest to be a slip or an abbreviation for. */
export function suggest(word: string, candidates: Iterable<string>): string[] {
  const all = [...new Set(candidates)];
  const slips = nearMisses(word, all);
  const stem = bare(word);
  const longer = stem.length > 1 ? all.filter((candidate) => bare(candidate).startsWith(stem)) : [];
  return [...new Set([...slips, ...longer])].slice(0, MOST_SUGGESTIONS);
}

/** The candidates nearest to `word`, if they are within one slip for every three letters, and two at most. */
export function nearMisses(word: string, candidates: Iterable<string>): string[] {
  const typed = bare(word);
  let allowed = Math.min(2, Math.floor((typed.length + 1) / 3));
  let nearest: string[] = [];
  for (const candidate of candidates) {
    const name = bare(candidate);
    if (Math.abs(name.length - typed.length) > allowed) continue;
    const slips = distance(typed, name);
    if (slips < allowed) [allowed, nearest] = [slips, []];
    if (slips === allowed && slips < name.length) nearest.push(candidate);
  }
  return nearest;
}

function bare(name: string): string {
  return name.replace(/^[-\u2013\u2014]+/, "").toLowerCase();
}

/** Edit distance, where swapping two neighbours counts once. */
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
