import { FactoriesLoader, VernalError, type ConfigEntry, type PropertySourceLoader } from '@vernal/boot';
import fc from 'fast-check';

const RUNS = { seed: 20261221, numRuns: 500 };

async function readerOf(extension: string) {
  const loaders = await new FactoriesLoader().load<PropertySourceLoader>('PropertySourceLoader');
  const loader = loaders.find(({ extensions }) => extensions.includes(extension))!;
  return (text: string) => (loader.load({ name: 'file', text }) as ConfigEntry[][]).flat();
}

const syntax = fc.constantFrom(...' \t\n\\=:#!,-"\'[]{}&*|>?%u0aé', '---', '[]', '<<', ': ', '- ', '\\u00', 'null');
const anyText = fc.oneof(fc.string({ unit: syntax, maxLength: 30 }), fc.string({ unit: 'binary' }));

const escape = (text: string) =>
  text.replace(/[ =:#!\\]|[^ -~]/g, (it) =>
    /[ -~]/.test(it) ? `\\${it}` : `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

test('properties that are written read back, each with its line', async () => {
  const read = await readerOf('properties');
  const key = anyText.filter((it) => it !== '' && !it.endsWith('[]'));
  const separator = fc.constantFrom('=', ':', ' = ', '\t: ');

  fc.assert(
    fc.property(fc.array(fc.record({ key, separator, value: anyText })), (entries) => {
      const text = entries.map(({ key, separator, value }) => escape(key) + separator + escape(value)).join('\n');
      expect(read(text)).toMatchObject(entries.map(({ key, value }, index) => ({ key, value, line: index + 1 })));
    }),
    RUNS,
  );
});

test('a properties value reads back wherever its line is continued', async () => {
  const read = await readerOf('properties');

  fc.assert(
    fc.property(fc.array(anyText), (parts) => {
      expect(read(`key=${parts.map(escape).join('\\\n   ')}`)).toMatchObject([{ key: 'key', value: parts.join('') }]);
    }),
    RUNS,
  );
});

test.each(['json', 'yml'])('JSON that is written reads back as %s', async (extension) => {
  const read = await readerOf(extension);

  fc.assert(
    fc.property(fc.array(anyText, { minLength: 1 }), (values) => {
      expect(read(JSON.stringify({ a: { b: values } }))).toMatchObject(
        values.map((value, index) => ({ key: `a.b[${index}]`, value })),
      );
    }),
    RUNS,
  );
});

test.each(['properties', 'yml', 'json'])("any %s text gives entries or one of Vernal's errors", async (extension) => {
  const read = await readerOf(extension);

  fc.assert(
    fc.property(fc.constantFrom('', 'a: ', '{"a":'), anyText, (start, text) => {
      let entries: ConfigEntry[];
      try {
        entries = read(start + text);
      } catch (error) {
        return error instanceof VernalError;
      }
      return entries.every(
        ({ key, value, line }) => typeof key === 'string' && typeof value === 'string' && line! >= 1,
      );
    }),
    { ...RUNS, numRuns: 3000 },
  );
});
