import { distance } from 'fastest-levenshtein';

const MAX_SUGGESTIONS = 5;

/** The candidates that are a likely misspelling of `name` or contain it, nearest first. Case and dashes are ignored. */
export function similarNames(name: string, candidates: readonly string[]): string[] {
  const wanted = normalize(name);
  const maxDistance = wanted.length < 4 ? 1 : Math.min(3, Math.max(2, Math.floor(wanted.length / 4)));
  // The first spelling of each name is kept, so that `Orders` is not followed by `orders`.
  const spellings = new Map(candidates.toReversed().map((candidate) => [normalize(candidate), candidate]));
  return [...spellings]
    .map(([normalized, candidate]) => ({ normalized, candidate, edits: distance(wanted, normalized) }))
    .filter(({ normalized, edits }) => edits <= maxDistance || normalized.includes(wanted))
    .sort((a, b) => a.edits - b.edits || a.candidate.localeCompare(b.candidate))
    .slice(0, MAX_SUGGESTIONS)
    .map(({ candidate }) => candidate);
}

function normalize(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}
