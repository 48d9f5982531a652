import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../../support/tarballs.js';

const SAMPLE = join(__dirname, '..', 'sample');

/** The packages that the sample needs, directly or not. */
export const PACKAGES = ['core', 'boot', 'autoconfigure', 'starter-fastify', 'test', 'cli'].map(
  (it) => `@vernal/${it}`,
);

export interface Setup {
  format: 'module' | 'commonjs';
  /** `typed` is legacy decorators with a source that relies on emitted types. */
  decorators: 'typed' | 'legacy' | 'standard';
  useDefineForClassFields?: boolean;
  manifest?: object;
  files?: Record<string, string>;
}

/** Writes the sample application, with the settings of `docs/toolchains.md`, into a folder. */
export function writeSample(folder: string, setup: Setup) {
  const { format, decorators, useDefineForClassFields = true, manifest, files } = setup;
  cpSync(join(SAMPLE, 'src'), join(folder, 'src'), { recursive: true });
  cpSync(join(SAMPLE, 'application.yml'), join(folder, 'application.yml'));
  if (decorators === 'typed') cpSync(join(SAMPLE, 'typed'), join(folder, 'src'), { recursive: true });

  const dependencies = { '@vernal/boot': '*', '@vernal/starter-fastify': '*' };
  const compilerOptions = {
    ...{ target: 'es2022', module: 'nodenext', strict: true, types: ['node'], useDefineForClassFields },
    ...{ rootDir: 'src', outDir: 'dist', sourceMap: true },
    ...{ experimentalDecorators: decorators !== 'standard', emitDecoratorMetadata: decorators === 'typed' },
  };
  const transform =
    decorators === 'standard'
      ? { decoratorVersion: '2023-11' }
      : { legacyDecorator: true, decoratorMetadata: decorators === 'typed', useDefineForClassFields };
  const swc = {
    jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform },
    module: { type: format === 'module' ? 'es6' : 'commonjs' },
  };
  writeFiles(folder, {
    'package.json': JSON.stringify({ name: 'sample', version: '1.0.0', type: format, dependencies, ...manifest }),
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    '.swcrc': JSON.stringify(swc),
    ...files,
  });
  return folder;
}

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** Runs the sample, and checks that it served its greeting, warned of nothing and stopped cleanly. */
export async function expectSampleToRun(command: string, args: string[], cwd: string) {
  const { code, stdout, stderr } = await attempt(command, args, { cwd });
  const lines = stdout.split('\n').filter((line) => /^answer|closed$| (WARN|ERROR) /.test(line));
  expect({ code, lines, stderr }).toEqual({
    code: 0,
    lines: ['answer: Hello, world! (6)', 'directory closed'],
    stderr: '',
  });
}
