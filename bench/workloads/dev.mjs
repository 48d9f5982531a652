import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { root } from '../../scripts/workspaces.mjs';
import { median } from '../harness/measure.mjs';
import { VERNAL } from '../harness/packaging.mjs';
import { COMPILER_OPTIONS } from '../harness/program.mjs';
import { ratioCheck } from '../harness/report.mjs';
import { launch, timeToFirstAnswer } from '../harness/server-process.mjs';
import { serviceSource, vernalService } from '../harness/service.mjs';

/** Outside bench/dist, so that the service finds the workspace's packages and no copies of them. */
const cwd = join(root, 'bench', 'dev', 'dist');
/** The least time between two saves of a developer, in milliseconds. */
const PAUSE = 2500;

function write(path, text) {
  mkdirSync(dirname(join(cwd, path)), { recursive: true });
  writeFileSync(join(cwd, path), text);
}

function writeProject() {
  const compilerOptions = { ...COMPILER_OPTIONS, module: 'nodenext', rootDir: 'src', outDir: 'dist', noCheck: true };
  write('package.json', JSON.stringify({ name: 'service', type: 'module', ...vernalService.manifest }));
  write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }));
  for (const [path, text] of Object.entries(vernalService.files)) write(path, text);
}

async function time(action) {
  const started = performance.now();
  await action();
  return performance.now() - started;
}

export default {
  name: 'dev',
  rounds: 7,

  async measure(rounds, onProgress) {
    onProgress('compiling');
    rmSync(cwd, { recursive: true, force: true });
    writeProject();
    execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { cwd });

    const samples = { cold: [], saved: [] };
    const dev = launch(cwd, VERNAL, 'dev', 'src/main.ts');
    try {
      await dev.answer(0);
      // The first round fills the file cache, and is not counted.
      for (let round = 0; round <= rounds; round++) {
        onProgress(round === 0 ? 'warming up' : `round ${round} of ${rounds}`);
        await setTimeout(PAUSE);
        samples.cold.push(await timeToFirstAnswer(cwd, 'dist/main.js'));
        const save = () => write('src/feature0/service.ts', serviceSource(0, round + 1));
        samples.saved.push(await time(() => (save(), dev.answer(round + 1))));
      }
    } finally {
      await dev.stop();
    }
    rmSync(cwd, { recursive: true });
    return { cold: median(samples.cold.slice(1)), saved: median(samples.saved.slice(1)) };
  },

  report({ cold, saved }) {
    const options = { base: cold, of: 'a cold start after `tsc`', limit: 1.5, unit: 'ms' };
    return { checks: [ratioCheck('`vernal dev`, 150 files, from save to first answer', saved, options)] };
  },
};
