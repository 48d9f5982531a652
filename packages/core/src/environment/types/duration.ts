import type { Converter } from './converters.js';

const NANOSECONDS = new Map([
  ['ns', 1],
  ['us', 1e3],
  ['µs', 1e3],
  ['ms', 1e6],
  ['s', 1e9],
  ['m', 60e9],
  ['h', 3600e9],
  ['d', 86_400e9],
]);

/** A length of time, given in milliseconds. It is written `250`, `45s`, `1h30m` (units `ns` to `d`) or `PT1M30S`. */
export const Duration: Converter<number> = {
  name: 'duration',
  expected: 'a duration such as 500ms, 30s or 1h30m (units: ns, us, ms, s, m, h, d)',
  convert(text) {
    const [, sign, rest = ''] = /^([+-]?)(.*)$/s.exec(text.trim().toLowerCase())!;
    const total = /^\d+(\.\d+)?$/.test(rest) ? Number(rest) : sumOfUnits(fromIso(rest) ?? rest);
    if (total === undefined || !Number.isFinite(total)) return undefined;
    return sign === '-' ? 0 - total : total;
  },
};

/** `p1dt2h` as `1d2h`. Years and months have no fixed length, so an `m` before the `t` is not read. */
function fromIso(text: string): string | undefined {
  const iso = /^p(\d+d)?(t(?=\d)(\d+h)?(\d+m)?(\d+([.,]\d+)?s)?)?$/.test(text);
  return iso ? text.replace(/[pt]/g, '').replace(',', '.') : undefined;
}

function sumOfUnits(text: string): number | undefined {
  const term = /(\d+(?:\.\d+)?)\s*([a-zµ]+)\s*/y;
  let nanoseconds = 0;
  do {
    const [, amount, unit = ''] = term.exec(text) ?? [];
    const factor = NANOSECONDS.get(unit);
    if (factor === undefined) return undefined;
    nanoseconds += Math.round(Number(amount) * factor);
  } while (term.lastIndex < text.length);
  return nanoseconds / 1e6;
}
