import { originalPosition } from '@vernal/boot';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type ts from 'typescript';
import { createFolder } from '../../../../test/support/project.js';
import { compileWithTsc, createShop, dedent } from './support.js';

const orders = dedent(`
  import { Component, Inject, Logger } from '@vernal/boot';

  abstract class Mailer {}

  // class Orders { constructor(a, b) {} }
  @Component()
  export class Orders<T extends { id: string } = { id: string }> {
    readonly hint = 'constructor(a, b)';

    constructor(
      @Inject(Logger) readonly log: Pick<Logger, 'info' | 'warn'>, // a comment, with commas
      @Inject(Mailer)
      readonly mailer: Mailer,
    ) {}
  }`);

/** The place that the report gives when tsc compiles the file with these options. */
async function placeWith(options: ts.CompilerOptions, change?: (directory: string) => void, nodeArgs: string[] = []) {
  const shop = createShop({ 'src/orders.ts': orders });
  const { directory } = shop;
  compileWithTsc(directory, ['src/orders.ts'], options);
  change?.(directory);
  return (await shop.run({ nodeArgs })).stderr.split('\n')[3]?.trim();
}

const removeSources = (directory: string) => rmSync(join(directory, 'src'), { recursive: true });

test.each<[string, ts.CompilerOptions]>([
  ['beside the file', { sourceMap: true }],
  ['inline', { inlineSourceMap: true }],
  ['with a source root', { sourceMap: true, sourceRoot: '../src' }],
])('the line of the parameter is found through a source map %s', async (_, options) => {
  expect(await placeWith(options)).toBe('src/orders.ts:13');
});

test('a position is mapped once when Node applies source maps too', async () => {
  expect(await placeWith({ sourceMap: true }, undefined, ['--enable-source-maps'])).toBe('src/orders.ts:13');
});

test('without the sources, the map gives the class, or the parameter if it embeds them', async () => {
  expect(await placeWith({ sourceMap: true }, removeSources)).toBe('src/orders.ts:7');
  expect(await placeWith({ sourceMap: true, inlineSources: true }, removeSources)).toBe('src/orders.ts:13');
});

test('without a usable map, the place is in the compiled file', async () => {
  const corrupt = (directory: string) => writeFileSync(join(directory, 'dist/orders.js.map'), '{"mappings":');
  expect(await placeWith({})).toMatch(/^dist\/orders\.js:\d+$/);
  expect(await placeWith({ sourceMap: true }, corrupt)).toMatch(/^dist\/orders\.js:\d+$/);
});

describe('originalPosition', () => {
  const map = { version: 3, sources: ['../src/a.ts'], names: [], mappings: 'AAAA;AAGE' };
  const directory = createFolder({
    'src/a.ts': 'class A {\n  b() {}\n}\n  run();\n',
    'dist/a.js': 'class A { b() {} }\nrun();\n//# sourceMappingURL=a.js.map',
    'dist/a.js.map': JSON.stringify(map),
  });
  const position = { file: join(directory, 'dist/a.js'), line: 2, column: 1 };
  const file = join(directory, 'src/a.ts');

  test('follows the map, and finds a labelled declaration', () => {
    expect(originalPosition(position)).toEqual({ file, line: 4, column: 3 });
    expect(originalPosition(position, 'A.b')).toEqual({ file, line: 2, column: 3 });
  });

  test('leaves alone a position in a file that is not there', () => {
    const gone = { ...position, file: join(directory, 'gone.js') };
    expect(originalPosition(gone, 'A')).toEqual(gone);
  });
});
