import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, repository, startProcess } from '../../../test/support/project.js';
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

  it('names the installer of the clone that it runs from, and keeps SQLite’s file out of Git and the image', async () => {
    const folder = createFolder();
    const { stdout } = await vernal(folder, ['new', '.', '-s', 'sqlite,opentelemetry']);
    const read = (path: string) => readFileSync(join(folder, path), 'utf8');
    expect(stdout).toContain(join(repository, 'scripts', 'install.mjs'));
    expect(read('application.yml')).toContain('path: data/');
    expect([read('.gitignore'), read('.dockerignore')]).toEqual([
      expect.stringContaining('data'),
      expect.stringContaining('data'),
    ]);
    expect(read('Dockerfile')).toMatch(/chown node data\nVOLUME \/app\/data\nUSER node/);
    expect(JSON.parse(read('package.json')).dependencies).toHaveProperty(['@opentelemetry/api']);
  });

  it('gives scripts on the compiler, which run the tests in subfolders, and a Dockerfile', async () => {
    const folder = createFolder({
      'src/orders/deep/cart.test.ts': "throw new Error('The nested test ran.' as string);",
    });
    await vernal(folder, ['new', '.']);
    rmSync(join(folder, 'src/app.test.ts'));
    symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'), 'junction');
    const { scripts } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const tested = await startProcess(process.execPath, scripts.test.split(' ').slice(1), { cwd: folder }).exited;

    expect(tested).toMatchObject({ code: 1, stdout: expect.stringContaining('Error: The nested test ran.') });
    expect(scripts).toMatchObject({
      dev: 'vernal dev src/main.ts',
      build: expect.stringContaining('vernal build src/main.ts'),
      prestart: expect.stringMatching(/^npm run .*build$/),
      start: 'node dist/main.js',
    });
    expect(readFileSync(join(folder, 'Dockerfile'), 'utf8')).toContain('npm run build');
  });
});
