import { tsconfig } from './support.js';
import { createSources, expectWired, relative, sources } from './typescript-sources.js';

describe('a TypeScript entry', () => {
  it.each(['module', 'commonjs'] as const)('gets emitted types in the format %s', async (format) => {
    const { directory } = createSources({ ...sources(relative), 'tsconfig.json': tsconfig() }, { format });
    await expectWired(directory);
  });

  it("follows a bundler's settings: path aliases, no extensions, and a package with no type", async () => {
    const settings = { module: 'esnext', moduleResolution: 'bundler', noEmit: true, paths: { '@/*': ['./src/*'] } };
    const solution = JSON.stringify({ files: [], references: [{ path: './tsconfig.app.json' }] });
    const files = { 'tsconfig.json': solution, 'tsconfig.app.json': tsconfig(settings) };
    const shop = createSources({ ...sources((name) => `@/${name}`), ...files }, { manifest: { type: undefined } });
    await expectWired(shop.directory);
  });

  it('emits no types where the tsconfig asks for none, as the build would not', async () => {
    const files = { 'tsconfig.json': tsconfig(), 'plain.json': tsconfig({ emitDecoratorMetadata: false }) };
    const till = `
      import { Component } from '@vernal/boot';
      @Component() export class Clock {}
      @Component() export class Till { constructor(clock: Clock) {} }`;
    const shop = createSources({ ...files, 'src/till.ts': till });
    const { code, stderr } = await shop.vernal('check', 'src/main.ts', '--tsconfig', 'plain.json');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/Till[^]*src\/till.ts:4/)]);
  });

  it('works without a tsconfig', async () => {
    await expectWired(createSources(sources(relative)).directory);
  });

  it.each([
    [{ 'src/bad.mts': 'export class {{' }, /^src\/bad.mts\(1,\d+\): error TS/],
    [{ 'tsconfig.json': '{ "extends": "./gone.json" }' }, /gone.json/],
  ])("reports %j in the compiler's words", async (files, message) => {
    expect(await createSources(files).vernal('check', 'src/main.ts')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  });
});
