import type { Converter } from './converters.js';

/** An amount of data, given in bytes. It is written `300`, `4KB`, `64KiB` or `2Gi`, and every step is 1024. */
export const DataSize: Converter<number> = {
  name: 'data-size',
  expected: 'a data size such as 512KB or 10MB (units: B, KB, MB, GB, TB)',
  convert(text) {
    const [, amount, unit] = /^([+-]?\d+(?:\.\d+)?)\s*(?:b|([kmgt])(?:b|ib?)?)?$/.exec(text.trim().toLowerCase()) ?? [];
    const bytes = unit ? Math.round(Number(amount) * 1024 ** ('kmgt'.indexOf(unit) + 1)) : Number(amount);
    return Number.isSafeInteger(bytes) ? bytes : undefined;
  },
};
