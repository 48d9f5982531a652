import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { marked, type Token } from 'marked';
import { repository } from '../support/project.js';

const below = (folder: string) => readdirSync(join(repository, folder)).map((name) => `${folder}/${name}`);

/** Every Markdown page: the manual, and the README of each package and example. */
export const pages = [
  'README.md',
  ...below('docs'),
  ...[...below('packages'), ...below('examples')].map((it) => `${it}/README.md`),
]
  .filter((path) => path.endsWith('.md') && existsSync(join(repository, path)))
  .map((path) => {
    const text = readFileSync(join(repository, path), 'utf8');
    const tokens: Token[] = [];
    marked.walkTokens(marked.lexer(text), (token) => void tokens.push(token));
    return { path, text, tokens };
  });

/** The names by which users import Vernal's packages. */
export const entryPoints = below('packages').flatMap((folder) => {
  const { name, exports = {} } = JSON.parse(readFileSync(join(repository, folder, 'package.json'), 'utf8'));
  const subpaths = Object.keys(exports).filter((subpath) => !/internal|package\.json/.test(subpath));
  // The compiler's entry points are plugins, which tools load and applications do not.
  return name === '@vernal/compiler' ? [] : subpaths.map((subpath) => name + subpath.slice(1));
});
