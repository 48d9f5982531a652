import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, startProcess } from '../../../test/support/project.js';
import { vernal } from './support.js';

describe('vernal new', () => {
  it('writes nothing where it would overwrite a file, or write through a link', async () => {
    const folder = createFolder({ 'src/main.ts': 'mine' });
    symlinkSync('elsewhere', join(folder, 'tsconfig.json'));
    const { code, stderr } = await vernal(folder, ['new', '.']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('already has tsconfig.json, src/main.ts')]);
    expect(readdirSync(folder).sort()).toEqual(['src', 'tsconfig.json']);
    expect(readFileSync(join(folder, 'src/main.ts'), 'utf8')).toBe('mine');
  });

  it('makes a package name of any folder name, and leaves other files alone', async () => {
    const name = `Zoë's "Shop" \${x}`;
    const parent = createFolder({ [`${name}/notes.txt`]: '' });
    const { files } = JSON.parse((await vernal(parent, ['new', name, '-s', 'pino', '--json'])).stdout);
    expect([...files, 'notes.txt'].filter((path) => !existsSync(join(parent, name, path)))).toEqual([]);
    expect(JSON.parse(readFileSync(join(parent, name, 'package.json'), 'utf8'))).toMatchObject({
      name: 'zoe-s-shop-x',
      dependencies: { '@vernal/starter-pino': expect.stringMatching(/^\^\d/) },
    });
  });

  it('gives scripts that run the tests in subfolders, and clean the output before a build', async () => {
    const folder = createFolder({
      'dist/app.test.js': '',
      'dist/orders/deep/cart.test.js': "throw new Error('The nested test ran.');",
    });
    await vernal(folder, ['new', '.']);
    const { scripts } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const run = (script: string) => startProcess(process.execPath, script.split(' ').slice(1), { cwd: folder }).exited;

    expect(await run(scripts.test)).toMatchObject({ code: 1, stdout: expect.stringContaining('The nested test ran.') });
    await run(scripts.prebuild);
    expect(existsSync(join(folder, 'dist'))).toBe(false);
    expect([scripts.pretest, scripts.prestart]).toEqual(Array(2).fill(expect.stringMatching(/^npm run .*build$/)));
  });
});
