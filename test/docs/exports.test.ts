import { entryPoints, pages } from './manual.js';

// Only code counts, since prose has words such as "all" and "value" anyway.
const words = new Set(
  pages
    .flatMap(({ path, tokens }) => (path.startsWith('docs/') ? tokens : []))
    .flatMap((token) => (token.type === 'code' || token.type === 'codespan' ? (token.text.match(/\w+/g) ?? []) : [])),
);

test.each(entryPoints)('every runtime export of %s appears in the manual', (entryPoint) => {
  expect(Object.keys(jest.requireActual(entryPoint)).filter((name) => !words.has(name))).toEqual([]);
});
