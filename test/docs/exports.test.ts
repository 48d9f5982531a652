import { entryPoints, pages } from './manual.js';

const words = new Set(pages.flatMap(({ path, text }) => (path.startsWith('docs/') ? text.match(/\w+/g) : [])));

test.each(entryPoints)('every runtime export of %s appears in the manual', (entryPoint) => {
  expect(Object.keys(jest.requireActual(entryPoint)).filter((name) => !words.has(name))).toEqual([]);
});
