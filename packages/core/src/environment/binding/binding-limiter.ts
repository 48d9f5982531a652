import { ConfigLimitError } from '../errors.js';
import { MAX_SIZE, MAX_VALUES } from '../limits.js';
import type { ResolvedValue } from './resolved-value.js';

const MAX_CHARACTERS = 2 * MAX_SIZE;
const MAX_PLACEHOLDERS = 5 * MAX_VALUES;

/**
 * Limits the total input of one binding. Otherwise many keys could each refer to one value that is just below the
 * limit.
 */
export class BindingLimiter {
  #characters = 0;
  #placeholders = 0;
  #items = 0;

  /** Counts a value that was read. */
  count(value: ResolvedValue): void {
    this.#characters += value.text.length;
    this.#placeholders += value.resolver?.keys.length ?? 0;
    if (this.#characters > MAX_CHARACTERS) throwLimitError(value, '16 MB of text', MAX_CHARACTERS);
    if (this.#placeholders > MAX_PLACEHOLDERS) throwLimitError(value, '500,000 placeholders', MAX_PLACEHOLDERS);
  }

  /** Splits a comma-separated value, and counts its items. */
  split(value: ResolvedValue): ResolvedValue[] {
    const texts = value.text.split(',', MAX_VALUES + 1);
    if ((this.#items += texts.length) > MAX_VALUES) throwLimitError(value, '100,000 comma-separated items', MAX_VALUES);
    return texts.map((text) => value.part(text.trim()));
  }
}

function throwLimitError({ key, origin }: ResolvedValue, amount: string, limit: number): never {
  throw new ConfigLimitError(key, `takes one binding past ${amount}`, limit, origin);
}
