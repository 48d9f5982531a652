/**
 * Whether two names differ by one inserted, removed or replaced character, or by two swapped neighbours. A difference
 * in digits does not count: `db1` and `db2` are different things. This is stricter than `nearest`, which suggests a
 * name for something that is already known to be wrong.
 */
export function isOneEditAway(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  let [endA, endB] = [a.length, b.length];
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1]) [endA, endB] = [endA - 1, endB - 1];
  if (endA - start > 2 || endB - start > 2) return false;

  const [restA, restB] = [a.slice(start, endA), b.slice(start, endB)];
  if (a === b || /\d/.test(restA + restB)) return false;
  return (restA.length < 2 && restB.length < 2) || (restA.length === 2 && restB === restA[1]! + restA[0]!);
}
