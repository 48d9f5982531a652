import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createFolder, repository, startProcess } from '../../../../test/support/project.js';

export interface SourceOptions {
  format?: 'commonjs' | 'module';
  decorators?: 'legacy' | 'legacy-untyped' | 'standard';
  compilerOptions?: object;
  manifest?: object;
  /** Libraries of this repository's `node_modules` that the project can import, besides every Vernal package. */
  libraries?: string[];
}

/** The `vernal` command. */
export const command = join(repository, 'packages', 'cli', 'dist', 'vernal.js');

/** A project that has only its TypeScript sources, and the compiler. */
export function createSources(files: Record<string, string>, options: SourceOptions = {}) {
  const { format = 'module', decorators = 'standard', compilerOptions, manifest, libraries = [] } = options;
  const directory = createFolder({
    'package.json': JSON.stringify({
      name: 'app',
      type: format,
      dependencies: { '@vernal/boot': '*' },
      devDependencies: { '@vernal/compiler': '*' },
      ...manifest,
    }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        ...{ target: 'es2023', module: 'nodenext', strict: true },
        ...{ experimentalDecorators: decorators !== 'standard', emitDecoratorMetadata: decorators === 'legacy' },
        ...compilerOptions,
      },
    }),
    ...files,
  });
  const link = (name: string, target: string) => {
    mkdirSync(dirname(join(directory, 'node_modules', name)), { recursive: true });
    symlinkSync(target, join(directory, 'node_modules', name), 'junction');
  };
  const vernal = readdirSync(join(repository, 'packages')).map((name) => `@vernal/${name}`);
  for (const name of [...vernal, ...libraries]) link(name, join(repository, 'node_modules', name));

  const node = (args: string[], env?: object) => startProcess(process.execPath, args, { cwd: directory, env });
  return {
    directory,
    link,
    node,
    run: (...args: string[]) => node(['--import', '@vernal/compiler/register', 'src/main.ts', ...args]).exited,
    vernal: (args: string[], env?: object) => node([command, ...args], env),
  };
}

/** A main class, and a main file that starts it quietly, runs `body` with the `context`, and closes that. */
export function application(body = '', imports = '') {
  return {
    'src/app.ts': `import { Application } from '@vernal/boot';\n@Application() export class App {}`,
    'src/main.ts': `
      import { bootstrap, tokenOf } from '@vernal/boot';
      import { App } from './app.js';
      ${imports}
      const args = ['--vernal.main.log-startup-info=false', ...process.argv.slice(2)];
      void bootstrap(App, { banner: false, args }).then(async (context) => {
        ${body};
        await context.close();
      });`,
  };
}
