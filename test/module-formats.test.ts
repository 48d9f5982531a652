import { createProject } from './support/project.js';

test('require and named imports reach one copy of each export', async () => {
  const project = createProject({
    'src/main.ts': `
      import { createRequire } from 'node:module';
      import { VernalError } from '@vernal/boot';
      console.log(VernalError === createRequire(import.meta.url)('@vernal/core').VernalError);`,
  });
  expect(await project.run()).toMatchObject({ code: 0, stdout: 'true\n' });
});
