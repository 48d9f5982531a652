import { VernalError } from '@vernal/core';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { entryPoints } from './docs/manual.js';
import { repository } from './support/project.js';

const page = readFileSync(join(repository, 'docs/errors.md'), 'utf8');
const rows = [...page.matchAll(/^\| `([A-Z_]+)` +\| `(\w+)` +\| *[^\s|].*\| *[^\s|].*\|$/gm)];
const documented = rows.map(([, code, name]) => `${code} ${name}`);

/** `CODE ClassName` for each error class that a package exports. A code is a field, so it is read off the class's text. */
function exportedErrors(): string[] {
  const exports = entryPoints.flatMap((entryPoint) => {
    return Object.entries(createRequire(__filename)(entryPoint) as Record<string, { prototype?: unknown }>);
  });
  const errors = exports.filter(([, value]) => value?.prototype instanceof VernalError);
  return [...new Set(errors.map(([name, type]) => `${/\bcode = "(\w+)"/.exec(String(type))?.[1]} ${name}`))];
}

test('docs/errors.md gives the cause and the fix of every exported error', () => {
  const exported = exportedErrors();
  expect(exported).toContain('NO_SUCH_BEAN NoSuchBeanError');
  expect(exported.filter((error) => !documented.includes(error))).toEqual([]);
});

test('docs/errors.md lists no error that does not exist', () => {
  const exported = exportedErrors();
  expect(documented.filter((error) => !exported.includes(error))).toEqual([]);
});

test('no two errors share a code', () => {
  const codes = exportedErrors().map((error) => error.split(' ')[0]);
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
});

test("a code spells its class's name", () => {
  const spelt = (name: string) =>
    name
      .replace(/Error$/, '')
      .replace(/\B[A-Z]/g, '_$&')
      .toUpperCase();
  const errors = exportedErrors().map((error) => error.split(' '));
  expect(errors.filter(([code, name]) => code !== spelt(name!))).toEqual([]);
});
