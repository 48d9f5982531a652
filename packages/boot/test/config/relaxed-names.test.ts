import { Binder, type Environment, listOf, mapOf, Property, VernalError } from '@vernal/boot';
import fc from 'fast-check';
import { environmentOf, load } from './support.js';

const RUNS = { seed: 20261221, numRuns: 300 };

const word = fc.stringMatching(/^[a-z]{2,6}$/);
/** A key as the words of each of its segments. */
const key = fc.array(fc.array(word, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 });

const kebab = (words: string[]) => words.join('-');
const camel = (words: string[]) => kebab(words).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
const snake = (words: string[]) => words.join('_');
const spelling = fc.constantFrom(kebab, camel, snake);

test('a key is found however a source and a reader spell it, and no other key is', () => {
  fc.assert(
    fc.property(key, spelling, spelling, (segments, written, asked) => {
      const environment = environmentOf({ [segments.map(written).join('.')]: 'value' });
      expect(environment.getProperty(segments.map(asked).join('.'))).toBe('value');
      expect(environment.getProperty(`${segments.map(asked).join('.')}x`)).toBeUndefined();
    }),
    RUNS,
  );
});

test('a variable sets a field with or without underscores between its words', async () => {
  await fc.assert(
    fc.asyncProperty(key, fc.constantFrom('', '_'), async (segments, gap) => {
      const name = ['shop', ...segments.map((words) => words.join(gap))].join('_').toUpperCase();
      const field = camel(segments.at(-1)!);
      class Settings {}
      Property(String)(Settings.prototype, field);

      const binder = new Binder(await load({}, { env: { [name]: 'value' } }));

      expect(binder.bind(['shop', ...segments.slice(0, -1).map(kebab)].join('.'), Settings)).toEqual({
        [field]: 'value',
      });
    }),
    { ...RUNS, numRuns: 50 },
  );
});

test('a bracketed map key reads back exactly', () => {
  const name = fc.oneof(
    fc.stringMatching(/^[^[\]]+$/),
    fc.constantFrom('__proto__', 'constructor', 'a.b', 'A-b', 'ab'),
  );

  fc.assert(
    fc.property(fc.uniqueArray(name, { minLength: 1 }), (names) => {
      const environment = environmentOf(Object.fromEntries(names.map((it, index) => [`map[${it}]`, index])));
      expect(new Map(Object.entries(environment.getProperty('map', mapOf(Number))!))).toEqual(
        new Map(names.map((it, index) => [it, index])),
      );
    }),
    RUNS,
  );
});

test("any keys give a result or one of Vernal's errors", () => {
  const anyKey = fc.string({ unit: fc.constantFrom(...'aA0._-[]é ', 'map', '[0]', '__proto__') });
  const reads = (environment: Environment, asked: string) => [
    environment.getProperty(asked),
    environment.getProperty(asked, mapOf(listOf(String))),
    environment.explain(asked),
  ];

  fc.assert(
    fc.property(fc.array(anyKey), anyKey, (keys, asked) => {
      try {
        reads(environmentOf(Object.fromEntries(keys.map((it) => [asked + it, 'value']))), asked);
      } catch (error) {
        expect(error).toBeInstanceOf(VernalError);
      }
    }),
    { ...RUNS, numRuns: 2000 },
  );
});
