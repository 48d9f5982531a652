import {
  DataSize,
  Duration,
  Environment,
  integer,
  listOf,
  MapPropertySource,
  oneOf,
  type PropertyType,
  Timeout,
} from '@vernal/core';

function environmentOf(values: object) {
  const environment = new Environment();
  environment.propertySources.addLast(new MapPropertySource('test', values));
  return environment;
}

test('sources are added, moved, replaced and removed by name', () => {
  const environment = environmentOf({ a: 'test' });
  const { propertySources } = environment;
  const source = (name: string) => new MapPropertySource(name, { a: name });

  propertySources.addFirst(source('first'));
  propertySources.addBefore('test', source('before'));
  propertySources.addAfter('test', source('after'));
  propertySources.replace('test', source('other'));
  propertySources.addLast(source('first'));
  propertySources.remove('before');

  expect([...propertySources].map(({ name }) => name)).toEqual(['other', 'after', 'first']);
  expect(environment.getProperty('a')).toBe('other');
  expect(() => propertySources.addAfter('test', source('x'))).toThrow('No property source is named "test"');
});

test('a source that cannot list its keys is asked for them', () => {
  const environment = new Environment();
  const values = new Map([
    ['spring.tags[0]', 'a'],
    ['spring.tags[1]', 'b'],
  ]);
  environment.propertySources.addLast({ name: 'remote', getProperty: (key) => values.get(key) });

  expect(environment.getProperty('vernal.tags', listOf(String))).toEqual(['a', 'b']);
});

test.each<[string, PropertyType, unknown]>([
  ['0123', String, '0123'],
  ['0123', Number, 123],
  ['1_000 ', Number, 1000],
  ['0x1F', Number, 31],
  ['1e3', Number, 1000],
  ['OFF', Boolean, false],
  ['1', Boolean, true],
  ['250', Duration, 250],
  ['500us', Duration, 0.5],
  ['2d', Duration, 172_800_000],
  ['PT1M30S', Duration, 90_000],
  ['-1s', Duration, -1000],
  ['1.5KB', DataSize, 1536],
  ['2Gi', DataSize, 2 ** 31],
  ['0', integer({ min: 0 }), 0],
  ['9', integer({ max: 9 }), 9],
  ['2', oneOf(1, 2), 2],
  ['1s, 2s', listOf(Duration), [1000, 2000]],
  ['', listOf(String), []],
])('%j converts (case %#)', (text, type, value) => {
  expect(environmentOf({ key: text }).getProperty('key', type)).toEqual(value);
});

test.each<[string, PropertyType, string]>([
  [' ', Number, 'a number'],
  ['Infinity', Number, 'a number'],
  ['P1M', Duration, 'a duration'],
  ['', Duration, 'a duration'],
  ['', DataSize, 'a data size'],
  ['-1ms', Timeout, 'a duration from 0 to 24d'],
  ['25d', Timeout, 'a duration from 0 to 24d'],
  ['1.5', integer(), 'a whole number,'],
  ['-1', integer({ min: 0 }), 'a whole number of at least 0'],
  ['10', integer({ max: 9 }), 'a whole number of at most 9'],
  ['"80"', Number, 'quotes are part of the value'],
  ['80 # web', Number, '# is part of the value'],
])('%j is refused (case %#)', (text, type, message) => {
  expect(() => environmentOf({ key: text }).getProperty('key', type)).toThrow(message);
});

test.each([
  ['a', true],
  ['!a', false],
  ['a & c', false],
  ['(a | c) & !d', true],
  ['c, b', true],
  ['default', false],
])('with a and b active, the expression %s is %s', (expression, matches) => {
  expect(environmentOf({ 'spring.profiles.active': 'a,b' }).matchesProfiles(expression)).toBe(matches);
});

test.each(['', 'a & b | c', '(a', 'a b', '!'])('the profile expression %j is refused', (expression) => {
  expect(() => new Environment().matchesProfiles(expression)).toThrow(
    expect.objectContaining({ code: 'INVALID_PROFILE' }),
  );
});
