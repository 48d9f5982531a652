import { ConfigLimitError } from '../errors.js';
import { MAX_SIZE, MAX_VALUES } from '../limits.js';
import type { ResolvedValue } from './resolved-value.js';

const MAX_CHARACTERS = 2 * MAX_SIZE;
const MAX_PLACEHOLDERS = 5 * MAX_VALUES;

/** What one binding may read in all. Without it, many keys could each refer to one value that is just small enough. */
export class Budget {
  #characters = 0;
  #placeholders = 0;
  #items = 0;

  /** Counts a value that was read. */
  spend(value: ResolvedValue): void {
    this.#characters += value.text.length;
    this.#placeholders += value.resolution?.keys.length ?? 0;
    if (this.#characters > MAX_CHARACTERS) refuse(value, '16 MB of text', MAX_CHARACTERS);
    if (this.#placeholders > MAX_PLACEHOLDERS) refuse(value, '500,000 placeholders', MAX_PLACEHOLDERS);
  }

  /** The items of a comma-separated value. */
  split(value: ResolvedValue): ResolvedValue[] {
    const texts = value.text.split(',', MAX_VALUES + 1);
    if ((this.#items += texts.length) > MAX_VALUES) refuse(value, '100,000 comma-separated items', MAX_VALUES);
    return texts.map((text) => value.part(text.trim()));
  }
}

function refuse({ key, origin }: ResolvedValue, amount: string, limit: number): never {
  throw new ConfigLimitError(key, `takes one binding past ${amount}`, limit, origin);
}
