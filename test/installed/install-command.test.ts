import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createFolder, repository } from '../support/project.js';
import { attempt, succeed } from '../support/tarballs.js';

const script = join(repository, 'scripts/install.mjs');
const env = { npm_config_audit: 'false', npm_config_fund: 'false', npm_config_prefer_offline: 'true' };

test('one command installs packages with all that they need, and asks no registry for them', async () => {
  const requests: string[] = [];
  const registry = createServer((request, response) => {
    requests.push(request.url!);
    response.writeHead(404).end();
  });
  await new Promise<void>((resolve) => registry.listen(0, '127.0.0.1', resolve));
  const cwd = createFolder({
    '.npmrc': `@vernal:registry=http://127.0.0.1:${(registry.address() as AddressInfo).port}/`,
  });
  try {
    await succeed(process.execPath, [script, 'fastify', 'test'], { cwd, env });
    await succeed(process.execPath, [script, '@vernal/starter-cache'], { cwd, env });
  } finally {
    registry.close();
  }

  expect(requests).toEqual([]);
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  expect(Object.keys(dependencies).map((name) => name.replace('@vernal/', ''))).toEqual([
    'autoconfigure',
    'boot',
    'core',
    'starter-cache',
    'starter-fastify',
  ]);
  expect(Object.keys(devDependencies)).toEqual(['@vernal/test']);
  const program = "console.log(typeof require('@vernal/starter-cache').Cacheable)";
  expect(await succeed(process.execPath, ['--eval', program], { cwd })).toBe('function\n');
});

test('a misspelt name installs nothing, and lists the packages', async () => {
  const cwd = createFolder();
  const { code, stderr } = await attempt(process.execPath, [script, 'fastfy'], { cwd, env });
  expect(code).toBe(2);
  expect(stderr).toMatch(/no package "fastfy".*@vernal\/starter-fastify/);
});
