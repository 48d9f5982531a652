import { Environment, MapPropertySource, VernalError } from '@vernal/core';
import fc from 'fast-check';

const RUNS = { seed: 20261221, numRuns: 1000 };

function environmentOf(values: object) {
  const environment = new Environment();
  environment.propertySources.addLast(new MapPropertySource('test', values));
  return environment;
}

test('a placeholder with no value names both keys, the origin and a near miss', () => {
  expect(() => environmentOf({ url: '${db.hots}', 'db.host': 'a' }).getProperty('url')).toThrow(
    'url refers to ${db.hots}, which is not set.\n     property source "test"\n   Did you mean db.host?',
  );
});

test('a loop is shown whole', () => {
  expect(() => environmentOf({ a: '${b}', b: '${c:x}', c: '${a}' }).getProperty('a')).toThrow(
    expect.objectContaining({ code: 'PLACEHOLDER_CYCLE', path: ['a', 'b', 'c', 'a'] }),
  );
});

test('any nesting of literals, references, defaults and escapes gives what it was built from', () => {
  const values = { name: 'Ann', pointer: 'name', greeting: 'Hi ${name}' };
  const { template } = fc.letrec<{ template: [string, string]; part: [string, string] }>((tie) => ({
    template: fc
      .array(tie('part'), { maxLength: 4 })
      .map((parts) => [parts.map(([text]) => text).join(''), parts.map(([, result]) => result).join('')]),
    part: fc.oneof(
      { maxDepth: 4 },
      fc.stringMatching(/^[a-z :/.]*$/).map((text): [string, string] => [text, text]),
      fc.constantFrom<[string, string]>(
        ['${name}', 'Ann'],
        ['${greeting}', 'Hi Ann'],
        ['${${pointer}}', 'Ann'],
        ['\\${name}', '${name}'],
        ['{a}', '{a}'],
      ),
      tie('template').map(([text, result]): [string, string] => [`\${unset:${text}}`, result]),
      tie('template').map(([text]): [string, string] => [`\${name:${text}}`, 'Ann']),
    ),
  }));

  fc.assert(
    fc.property(template, ([text, result]) => {
      expect(environmentOf({ ...values, text }).getProperty('text')).toBe(result);
    }),
    RUNS,
  );
});

test("any values give text or one of Vernal's errors", () => {
  const text = fc.string({ unit: fc.constantFrom(...'${}:\\abc', '${', '${a}', '${b:'), maxLength: 20 });

  fc.assert(
    fc.property(fc.record({ a: text, b: text, c: text }), (values) => {
      try {
        return typeof environmentOf(values).getProperty('a') === 'string';
      } catch (error) {
        return error instanceof VernalError;
      }
    }),
    RUNS,
  );
});
