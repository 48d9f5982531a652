import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../../../test/support/project.js';

// Users commit their index, so this one stays as it was written: a failure here means that a release breaks theirs.
const STORED = {
  'dist/vernal-index.js': readFileSync(join(__dirname, 'data/index-format-1.mjs')),
  'src/till.ts': `import { Component } from '@vernal/boot'; @Component() export class Till {}`,
};

test('every entry of a stored index still names a class', async () => {
  const main = `
    import { modules } from './vernal-index.js';
    for (const manifest of modules.manifests) {
      for (const entry of Object.values(manifest.factories).flat()) {
        const [file, name] = entry.split('#');
        console.log(name, typeof manifest.modules[file][name]);
      }
    }`;
  const { stdout, stderr } = await createProject({ ...STORED, 'src/main.ts': main }).run();
  expect(stderr).toBe('');
  const lines = stdout.trim().split('\n');
  expect(lines).toHaveLength(17);
  expect(lines.filter((line) => !line.endsWith(' function'))).toEqual([]);
});

test.each(['fastify', 'express'])('an application starts on a stored index, with %s', async (stack) => {
  const main = `
    import { Application, bootstrap, WebServer } from '@vernal/boot';
    import { Till } from './till.js';
    import { modules } from './vernal-index.js';
    @Application() class Shop {}
    const context = await bootstrap(Shop, { modules });
    const health = await fetch('http://127.0.0.1:' + context.getBean(WebServer).port + '/actuator/health');
    console.log('found', context.getBean(Till) instanceof Till, (await health.json()).status);
    await context.close();`;
  const args = [
    `--vernal.main.web-application-type=${stack}`,
    '--server.address=127.0.0.1',
    '--server.port=0',
    '--vernal.autoconfigure.exclude=PostgresAutoConfiguration,RedisAutoConfiguration',
  ];
  const { code, stdout } = await createProject({ ...STORED, 'src/main.ts': main }).run({ args });
  expect(stdout).toContain('found true UP');
  expect(code).toBe(0);
});
