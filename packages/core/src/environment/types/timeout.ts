import { MAX_DELAY } from '../../support/async/promises.js';
import type { Converter } from './converters.js';
import { Duration } from './duration.js';

/** A {@link Duration} for a timer: whole milliseconds, from 0 to 24 days. Node.js fires any other timer immediately. */
export const Timeout: Converter<number> = {
  name: 'duration',
  expected: 'a duration from 0 to 24d, such as 500ms or 30s',
  convert(text) {
    const milliseconds = Duration.convert(text) ?? -1;
    return milliseconds >= 0 && milliseconds <= MAX_DELAY ? Math.ceil(milliseconds) : undefined;
  },
};
