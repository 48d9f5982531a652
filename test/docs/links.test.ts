import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import Slugger from 'github-slugger';
import { repository } from '../support/project.js';
import { pages } from './manual.js';

function anchorsOf(path: string) {
  const slugger = new Slugger();
  const tokens = pages.find((page) => page.path === path)?.tokens ?? [];
  return tokens.flatMap((token) => (token.type === 'heading' ? slugger.slug(token.text) : []));
}

const linksOf = ({ tokens }): string[] =>
  tokens.flatMap(({ type, href }) => ((type === 'link' || type === 'image') && !/^[a-z]+:/.test(href) ? href : []));

test.each(pages)('every link of $path leads somewhere', (page) => {
  const broken = linksOf(page).filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? posix.join(posix.dirname(page.path), file) : page.path;
    return !existsSync(join(repository, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the README links to every page of the manual', () => {
  const linked = linksOf(pages.find(({ path }) => path === 'README.md')!);
  expect(pages.map(({ path }) => path).filter((path) => path.startsWith('docs/') && !linked.includes(path))).toEqual(
    [],
  );
});
