import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import compiler from '@vernal/compiler/jest';
import { createFolder } from '../../../test/support/project.js';
import { createSources } from './support/sources.js';

function compileWith(base: string | Buffer, tsconfig = '{ "extends": "./base.json" }') {
  const folder = createFolder({ 'tsconfig.json': tsconfig });
  writeFileSync(join(folder, 'base.json'), base);
  return () => compiler.createTransformer().process('export class A { x?: number }', join(folder, 'a.ts'), {}).code;
}

const options = '{\n"compilerOptions": { "useDefineForClassFields": false }\n}';

test('comments, trailing commas, a byte-order mark and an empty file are read', async () => {
  const project = createSources({
    'tsconfig.json': '{ "extends": ["./base.json", "./empty.json"] }',
    'base.json': `\uFEFF// Shared.\r\n${options.replace('false', 'false,')}`,
    'empty.json': '',
    'src/main.ts': 'class A { x?: number; y = 1 }\nconsole.log(Object.keys(new A()).join());',
  });
  expect(await project.run()).toMatchObject({ stdout: 'y\n', stderr: '' });
}, 60_000);

test.each([
  ['a missing colon', options.replace(': false', ' false'), /base\.json:2:48: Colon expected/],
  ['a brace too many', options.replace('{\n', '{ }\n'), /base\.json:2:1: End of file expected/],
  ['UTF-16', Buffer.from(`\uFEFF${options}`, 'utf16le'), /base\.json seems to be in UTF-16/],
  ['a path with no base', '{ "compilerOptions": { "paths": { "~/*": ["src/*"] } } }', /tsconfig\.json has "paths"/],
])('%s is reported, and no option is lost in silence', (_, text, problem) => {
  expect(compileWith(text)).toThrow(problem);
});

test('a mistake in the nearest file is reported too', () => {
  expect(compileWith('{}', '{ "compilerOptions": {')).toThrow(/tsconfig\.json:1:\d+: Close brace expected/);
});
