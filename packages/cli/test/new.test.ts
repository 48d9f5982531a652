import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { QUIETLY } from '../../../test/installed/support/tools.js';
import { createFolder, startProcess } from '../../../test/support/project.js';
import { packAll, succeed } from '../../../test/support/tarballs.js';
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
});

describe('a new project, installed from tarballs', () => {
  const PATIENCE = 600_000;
  let tarballs: string;
  beforeAll(async () => void (tarballs = (await packAll()).folder), PATIENCE);

  async function createAndTest(...flags: string[]) {
    const parent = createFolder();
    expect((await vernal(parent, ['new', 'shop', '--tarballs', tarballs, ...flags])).code).toBe(0);
    const cwd = join(parent, 'shop');
    await succeed('npm', ['install', ...QUIETLY], { cwd });
    expect(await succeed('npm', ['test'], { cwd })).toMatch(/pass 1\n. fail 0/);
    return cwd;
  }

  it(
    'passes its test and its check, and starts',
    async () => {
      const cwd = await createAndTest();
      expect(await succeed('npm', ['run', 'check'], { cwd })).toContain('App: no problems');
      expect(await succeed('npm', ['start', '--', 'Ada'], { cwd })).toContain('Hello, Ada');
    },
    PATIENCE,
  );

  it(
    'serves with Fastify, beside both databases and pino',
    async () => {
      const cwd = await createAndTest('--starters', 'fastify,sqlite,postgres,pino');
      const env = { PORT: '0', SERVER_ADDRESS: '127.0.0.1' };
      const application = startProcess(process.execPath, ['dist/main.js'], { cwd, env });
      const [url] = await application.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
      expect(await (await fetch(`${url}/hello/Ada`)).json()).toEqual({ message: 'Hello, Ada' });

      const npx = (...args: string[]) => succeed('node_modules/.bin/vernal', args, { cwd });
      expect(await npx('check', 'dist/main.js', '--strict')).toMatch(/^App: no problems in \d+ beans\n$/);
      expect(JSON.parse(await npx('schema', 'dist/main.js'))).toHaveProperty('properties.vernal.properties.datasource');
      expect(await npx('graph', 'dist/main.js', '--format', 'html')).toContain('"label":"Greeter"');
    },
    PATIENCE,
  );

  it(
    'passes its test with Express, and with Redis though no server runs',
    async () => {
      await createAndTest('--starters', 'express', '--starters', 'redis');
    },
    PATIENCE,
  );
});
