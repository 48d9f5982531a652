// The two ways in which a program is made into one file. Each gives a program that runs as `out/main.*`.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from '../../scripts/workspaces.mjs';

/** The `vernal` command. */
export const VERNAL = join(root, 'packages/cli/dist/vernal.js');

/** What `tsc` makes of a program, bundled and minified by esbuild. */
export function bundled(program) {
  const isModule = program.manifest?.type !== 'commonjs';
  const main = isModule ? 'out/main.mjs' : 'out/main.cjs';
  const pack = (directory) =>
    createRequire(join(root, 'packages/compiler/package.json'))('esbuild').buildSync({
      absWorkingDir: directory,
      entryPoints: ['src/main.js'],
      outfile: main,
      bundle: true,
      minify: true,
      platform: 'node',
      format: isModule ? 'esm' : 'cjs',
      // The CommonJS libraries in the bundle require Node's own modules.
      banner: isModule
        ? { js: "import * as _m from 'node:module'; const require = _m.createRequire(import.meta.url);" }
        : {},
    });
  return { ...program, name: `${program.name}, bundled`, main, pack };
}

/** What `vernal build` makes of a program's TypeScript. */
export function built(program) {
  const pack = (cwd) => {
    rmSync(join(cwd, 'out'), { recursive: true, force: true });
    execFileSync(process.execPath, [VERNAL, 'build', 'src/main.ts', '--out', 'out'], {
      cwd,
      stdio: 'pipe',
      encoding: 'utf8',
    });
  };
  return { ...program, name: `${program.name}, built`, main: 'out/main.js', keepsTypeScript: true, pack };
}
