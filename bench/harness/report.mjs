// A workload reports `figures`, a line for each subject, and `checks`, which hold a result against its target.

const digits = (number) => number.toLocaleString('en', { maximumFractionDigits: number < 100 ? 1 : 0 });

/** A number with its unit. */
export const amount = (number, unit) => `${digits(number)} ${unit}`;

/** Checks that `value` is at most `limit` times `base`. */
export function ratioCheck(what, value, { base, of, limit, unit }) {
  return {
    what,
    measured: `${amount(value, unit)} against ${amount(base, unit)}`,
    result: `${(value / base).toFixed(2)} × ${of}`,
    target: `≤ ${Number(limit.toFixed(2))}`,
    isMet: value <= limit * base,
  };
}

/** One line for each subject, fastest first. */
export function figuresOf(medians, key, describe) {
  return [...medians].sort(([, a], [, b]) => a[key] - b[key]).map(([name, each]) => [name, describe(each)]);
}

/** The peer with the lowest time. */
export function fastestOf(medians, peers) {
  const [{ name }] = peers.toSorted((a, b) => medians.get(a.name).time - medians.get(b.name).time);
  return { base: medians.get(name).time, of: name };
}

/** A Markdown table. */
export function table(head, rows) {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** The table of targets. */
export function checksTable(checks) {
  return table(
    ['Workload', 'Medians', 'Result', 'Target', 'Met'],
    checks.map(({ what, measured, result, target, isMet }) => [
      what,
      measured,
      result,
      target,
      isMet ? 'yes' : '**no**',
    ]),
  );
}
