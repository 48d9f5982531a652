import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, startProcess } from './support/project.js';

/** What V8 has learnt of the object that `process.nextTick` makes, once a full collection has fallen between ticks. */
async function tickFeedbackAfter(start: string) {
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    @Application({ scan: false }) class App {}
    async function tick() {
      for (let count = 0; count < 100; count++) await new Promise((resolve) => process.nextTick(resolve));
      await new Promise((resolve) => setImmediate(resolve));
    }
    ${start}
    await tick();
    for (let count = 0; count < 3; count++) globalThis.gc();
    await tick();
    eval('%DebugPrint(process.nextTick)');`;
  const { directory } = createProject({ 'src/main.ts': main });
  // To a file, since V8 drops what a full pipe does not take.
  const command = '"$0" --expose-gc --allow-natives-syntax dist/main.js > printed';
  await startProcess('sh', ['-c', command, process.execPath], { cwd: directory }).exited;
  return new Set(readFileSync(join(directory, 'printed'), 'utf8').match(/(?<=PropertyInLiteral )[A-Z]+/g));
}

test('a full collection after the start leaves process.nextTick on its fast path', async () => {
  expect(await tickFeedbackAfter('await bootstrap(App);')).toEqual(new Set(['MONOMORPHIC']));
});

// A later Node.js may have mended this itself.
(process.versions.node.startsWith('20.') ? test : test.skip)('which Node.js 20 alone does not', async () => {
  expect(await tickFeedbackAfter('')).toContain('MEGAMORPHIC');
});
