import { basename, dirname } from 'node:path';
import { createProject, startProcess } from '../../../../test/support/project.js';

// A class with no decorator has no recorded file, so the application's package is found from the entry file.
const main = `
  import { bootstrap, ResourceLoader } from '@vernal/boot';
  class Plain {}
  const context = await bootstrap(Plain, { banner: false, args: ['--logging.level.root=off'] });
  console.log(context.getBean(ResourceLoader).packageRoot);`;

test.each(['/dist/main.js', '/dist/main', ''])('the package is found when Node is told to run app%s', async (rest) => {
  const { directory } = createProject({ 'src/main.ts': main }, { manifest: { main: 'dist/main.js' } });
  const node = startProcess(process.execPath, [basename(directory) + rest], { cwd: dirname(directory) });
  expect(await node.exited).toMatchObject({ stdout: `${directory}\n`, stderr: '' });
});
