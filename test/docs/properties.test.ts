import { DataSize, describeProperties, Duration, Environment, listOf, MapPropertySource } from '@vernal/boot';
import { entryPoints, pages } from './manual.js';

/** A table of properties follows a comment that names its classes: `<!-- properties: package#Class -->`. */
const tables = pages.flatMap(({ path, tokens }) =>
  tokens.flatMap((token, index) => {
    const references = token.type === 'html' && /^<!-- properties: (.+) -->/.exec(token.text)?.[1];
    if (!references) return [];
    const { rows } = tokens.slice(index).find(({ type }) => type === 'table') as { rows: { text: string }[][] };
    const classes = references.split(/,? +/).map((each) => jest.requireActual(each.split('#')[0])[each.split('#')[1]]);
    return { path, references, classes, rows: rows.map(([key, initial]) => [key.text, initial.text]) };
  }),
);

const leavesOf = ({ properties }) =>
  properties.flatMap((property) => (property.type.kind === 'object' ? leavesOf(property.type) : property));

/** A default as the page writes it, read as the class would read it. */
function read(cell: string, { kind, name }) {
  const environment = new Environment();
  environment.propertySources.addFirst(new MapPropertySource('page', { key: /`(.*?)`/.exec(cell)?.[1] }));
  const scalar = { duration: Duration, 'data-size': DataSize }[name] ?? String;
  return environment.getProperty('key', kind === 'list' ? listOf(String) : scalar);
}

const textOf = (value) => (value === undefined || JSON.stringify(value) === '{}' ? '' : String(value));

describe.each(tables)('the table of $references in $path', ({ classes, rows }) => {
  const properties = classes.flatMap((type) => leavesOf(describeProperties(type)));
  const keyOf = (cell: string) => cell.replaceAll('`', '').replace(/\.(\*|<\w+>)$/, '');

  test('has the keys of the class', () => {
    expect(rows.map(([key]) => keyOf(key)).sort()).toEqual(properties.map(({ key }) => key).sort());
  });

  test('has its defaults', () => {
    const cells = new Map(rows.map(([key, initial]) => [keyOf(key), initial]));
    const withDefault = properties.filter((property) => textOf(property.default) !== '');
    expect(withDefault.map(({ key, type }) => [key, textOf(read(cells.get(key) ?? '', type))])).toEqual(
      withDefault.map((property) => [property.key, textOf(property.default)]),
    );
  });
});

test('every exported class of properties has a table', () => {
  const documented = new Set(tables.flatMap(({ classes }) => classes));
  const exported = entryPoints.flatMap((entryPoint) => Object.values(jest.requireActual(entryPoint)));
  const bound = exported.filter(
    (each) => /^class \w+Properties\b|^class\s*\{/.test(String(each)) && /Properties$/.test(each.name),
  );
  expect(bound.length).toBeGreaterThan(0);
  expect(bound.filter((type) => !documented.has(type)).map(({ name }) => name)).toEqual([]);
});
