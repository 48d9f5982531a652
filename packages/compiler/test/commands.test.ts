import { createProject } from '../../../test/support/project.js';
import { application, command, createSources } from './support/sources.js';

const sources = {
  ...application(),
  'src/mailer.ts': 'export interface Mailer {}',
  'src/beans.ts': `import { Component } from '@vernal/boot';
    import type { Mailer } from './mailer.js';
    @Component() export class Smtp implements Mailer {}
    @Component() export class Orders { constructor(readonly mailer: Mailer) {} }`,
};

test('the commands see the wiring of the compiler if the project lists it', async () => {
  const { vernal } = createSources(sources);
  const [graph, explain] = await Promise.all([
    vernal(['graph', 'src/main.ts']).exited,
    vernal(['explain', 'src/main.ts', 'Orders']).exited,
  ]);
  expect(graph).toMatchObject({ code: 0, stdout: expect.stringContaining('Orders\n└─ Smtp') });
  expect(explain.stdout).toMatch(/declared at +src\/beans\.ts:4/);
}, 60_000);

test('where the compiler is not in use, the report offers it, and --compiler applies that fix', async () => {
  const project = createProject(sources);
  const { code, stderr } = await project.run();
  expect([code, stderr]).toEqual([1, expect.stringContaining('install @vernal/compiler')]);
  const checked = await project.run({ entry: command, args: ['check', 'src/main.ts', '--compiler'] });
  expect(checked).toMatchObject({ code: 0, stdout: expect.stringContaining('no problems') });
}, 60_000);
