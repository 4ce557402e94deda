/** Nobody types longer words, and comparing two costs the product of their lengths. */
const LONGEST_TYPED = 100;

/** The candidate that `word` is most likely a misspelling of, if any is close. Case is ignored. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  if (typed.length > LONGEST_TYPED) return undefined;
  let best: string | undefined;
  let bestDistance = Infinity;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (known.length > LONGEST_TYPED) continue;
    const distance = editDistance(typed, known);
    const isTypo = distance <= Math.max(typed.length, known.length) / 3;
    const isAbbreviation =
      Math.min(typed.length, known.length) >= 4 && (typed.startsWith(known) || known.startsWith(typed));
    if ((isTypo || isAbbreviation) && distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

/** Insertions, deletions, substitutions and swaps of neighbours each count as one edit. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
    }
    twoAbove = above;
    above = row;
  }
  return above[b.length];
}
