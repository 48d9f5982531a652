// `vernal build` runs this in a process of its own, with the new build's main.js and the application's arguments.
// V8 compiles a function when it is first called, and a cache of those functions alone loads faster than one of all.
// So the build is run until its beans are planned, and then made to call what the rest of a start would.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Script } from 'node:vm';
import { type Boot, runTrial } from './build/trial.js';

/** What main.js hands over in place of starting by itself. */
interface Loader {
  readonly script: Script;
  /** Gives the content of the cache file for V8's data. */
  readonly seal: (data: Buffer) => Buffer;
  /** Runs the bundle, which calls `prepare` before the application's first line. */
  readonly run: (prepare: (boot: Boot) => void) => void;
}

process.on('disconnect', () => process.exit(1));
process.channel?.unref();
process.argv.splice(1, 1);
const main = process.argv[1]!;

Reflect.set(globalThis, Symbol.for('vernal.build.trial'), ({ script, seal, run }: Loader) => {
  run((boot) =>
    runTrial(boot, () => writeFileSync(join(dirname(main), 'lib', 'app.cache'), seal(script.createCachedData()))),
  );
});
require(main);
