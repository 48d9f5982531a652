import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, repository, startProcess } from '../../../test/support/project.js';
import { createShop, MAIL_STARTER, SHOP, tsconfig, WITH_MAIL } from './support.js';

const MAIN = `
  import { bootstrap } from '@vernal/boot';
  import { Shop } from './shop.js';
  import { modules } from './vernal-index.js';
  void bootstrap(Shop, { modules });`;

const component = (name: string, prefix = 'export') =>
  `import { Component as C${name} } from '@vernal/boot';\n@C${name}() ${prefix} class ${name} {}\n`;

const FILES = {
  ...MAIL_STARTER,
  'tsconfig.json': tsconfig(),
  'src/main.ts': MAIN,
  'src/shop.ts': `${SHOP}\n${component('Till')}`,
  "src/it's/orders.ts": `
    import { Runner } from '@vernal/boot';
    import { Mailer } from 'mail-starter';
    import { Till } from '../shop.js';
    @Runner() export class Orders {
      constructor(private mailer: Mailer, private till: Till) {}
      run() { console.log('wired', this.mailer instanceof Mailer, this.till instanceof Till); }
    }`,
};

async function runBundle(directory: string) {
  const rolldown = join(repository, 'node_modules/rolldown/bin/cli.mjs');
  const args = [rolldown, 'dist/main.js', '--platform=node', '--format=cjs', '--minify', '--no-codeSplitting'];
  const elsewhere = createFolder();
  const out = ['--file', join(elsewhere, 'bundle.cjs')];
  expect(await startProcess(process.execPath, [...args, ...out], { cwd: directory }).exited).toMatchObject({ code: 0 });
  return startProcess(process.execPath, ['bundle.cjs', '--mail.host=mx'], { cwd: elsewhere }).exited;
}

describe.each(['module', 'commonjs'] as const)('vernal index, in the format %s', (format) => {
  it('writes the index that main already imports, and a bundle runs on it', async () => {
    const shop = createShop(FILES, { ...WITH_MAIL, format });
    expect(await shop.vernal('index', 'dist/main.js')).toMatchObject({
      code: 0,
      stdout: 'Wrote dist/vernal-index.js: 2 files, 2 packages\n',
    });
    expect(readFileSync(join(shop.directory, 'dist/vernal-index.js'), 'utf8')).toContain("'mail-starter'");
    expect((await runBundle(shop.directory)).stdout).toContain('wired true true');
  });

  it('writes TypeScript for a TypeScript entry, which tsc accepts', async () => {
    const shop = createShop(FILES, { ...WITH_MAIL, format, libraries: ['@types/node'] });
    writeFileSync(join(shop.directory, 'tsconfig.json'), tsconfig({ strict: false, declaration: true }));
    expect((await shop.vernal('index', 'src/main.ts')).stdout).toMatch(/^Wrote src\/vernal-index.ts/);
    expect(readFileSync(join(shop.directory, 'src/vernal-index.ts'), 'utf8')).not.toContain(shop.directory);
    const tsc = [join(repository, 'node_modules/typescript/bin/tsc')];
    expect(await startProcess(process.execPath, tsc, { cwd: shop.directory }).exited).toMatchObject({ stdout: '' });
    expect((await shop.run({ args: ['--mail.host=mx'] })).stdout).toContain('wired true true');
  });

  it('tells a missing, a current and a stale index apart, even one that no longer loads', async () => {
    const shop = createShop({ 'src/main.ts': MAIN, 'src/till.ts': component('Till') }, { format });
    const check = async () => {
      const { code, stdout } = await shop.vernal('index', 'dist/main.js', '--check', '--json');
      return [code, JSON.parse(stdout).status];
    };
    expect(await check()).toEqual([1, 'missing']);
    expect(existsSync(join(shop.directory, 'dist/vernal-index.js'))).toBe(false);
    await shop.vernal('index', 'dist/main.js');
    expect(await check()).toEqual([0, 'current']);
    rmSync(join(shop.directory, 'dist/till.js'));
    expect(await check()).toEqual([1, 'stale']);
    await shop.vernal('index', 'dist/main.js');
    expect((await shop.run()).code).toBe(0);
  });

  it('says what to do about components that no import can reach', async () => {
    const files = {
      'src/main.ts': `${component('Door')}${MAIN}`,
      'src/shop.ts': `${SHOP}\n${component('Till', '')}`,
      'src/shelf.ts': component('Shelf', ''),
    };
    const shop = createShop(files, { format });
    const { code, stderr } = await shop.vernal('index', 'dist/main.js');
    expect(code).toBe(1);
    expect(stderr).toContain('Door is in dist/main.js, which starts the application. Move it to a file of its own');
    expect(stderr).toContain('Till is not exported. Export it from dist/shop.js.');
    expect(stderr).toContain('Shelf is not exported. Export it from dist/shelf.js.');
    expect(existsSync(join(shop.directory, 'dist/vernal-index.js'))).toBe(false);
  });
});

describe('vernal index', () => {
  it('needs no settings, and writes where --out says', async () => {
    const shop = createShop({ 'application.yml': 'a: [', 'src/till.ts': component('Till') });
    expect((await shop.vernal('index', 'dist/main.js', '-o', 'generated/all.mjs')).code).toBe(0);
    expect(readFileSync(join(shop.directory, 'generated/all.mjs'), 'utf8')).toContain("from '../dist/till.js'");
  });

  it('imports by its path a factory that the package does not export', async () => {
    const manifest = JSON.parse(MAIL_STARTER['node_modules/mail-starter/package.json']);
    const hidden = { 'node_modules/mail-starter/package.json': JSON.stringify({ ...manifest, exports: {} }) };
    const shop = createShop({ ...MAIL_STARTER, ...hidden, 'src/main.ts': MAIN }, WITH_MAIL);
    await shop.vernal('index', 'dist/main.js');
    expect(readFileSync(join(shop.directory, 'dist/vernal-index.js'), 'utf8')).toContain(
      '../node_modules/mail-starter/',
    );
    expect((await shop.run()).code).toBe(0);
  });

  it('never replaces a file that it did not write', async () => {
    const shop = createShop();
    const before = readFileSync(join(shop.directory, 'dist/shop.js'), 'utf8');
    const { code, stderr } = await shop.vernal('index', 'dist/main.js', '--out', 'dist/shop.js');
    expect([code, stderr]).toEqual([1, expect.stringContaining('was not written by vernal index')]);
    expect(readFileSync(join(shop.directory, 'dist/shop.js'), 'utf8')).toBe(before);
  });
});
