import { Component, UsageError } from '@vernal/core';
import { tokenize } from '@vernal/core/internal';
import fc from 'fast-check';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, createProject } from '../../../test/support/project.js';
import { contextOf, failureOf } from './support/context.js';

const HEAD = `import { Application, ApplicationContext, bootstrap, Component, Runner } from '@vernal/boot';\n`;
const component = (name: string) => `${HEAD}@Component()\nexport class ${name} {}\n`;

/** Prints the application's own beans, and the code and file of each warning. */
const main = (filter = '{}') => `${HEAD}
  import { basename, dirname } from 'node:path';
  const context = new ApplicationContext();
  context.scan(dirname(process.argv[1]), ${filter}).then(() => context.refresh()).then(() => {
    console.log('beans:', context.beanFactory.getBeanDefinitionNames().slice(2).sort().join());
    for (const { code, position, message } of context.warnings.all) {
      console.log(code, position ? basename(position.file) : message);
    }
  });`;

async function linesOf(project: ReturnType<typeof createProject>) {
  const { stdout, code, stderr } = await project.run();
  expect(code === 0 || stderr).toBe(true);
  return stdout.split('\n').filter((line) => /^(beans:|RAN|[A-Z]+_[A-Z]+ )/.test(line));
}

describe.each([
  ['module', 'legacy'],
  ['commonjs', 'legacy'],
  ['commonjs', 'standard'],
] as const)('in a %s project with %s decorators', (format, decorators) => {
  const scan = (files: Record<string, string>) => {
    const sources = Object.entries(files).map(([name, text]) => [`src/${name}.ts`, text]);
    return linesOf(createProject({ 'src/main.ts': main(), ...Object.fromEntries(sources) }, { format, decorators }));
  };

  it('runs no script, worker or second entry file', async () => {
    const job = `class Job {\n  go() {}\n}\n`;
    const migrate = `@Application({ scan: false }) @Runner() class Migrate { run() {} }`;
    const programs = {
      instance: `${job} new Job().go();`,
      exported: `export ${job}new Job().go();`,
      'exported-indented': `export ${job}\n  new Job().go();`,
      'no-semicolons': `import { rmSync } from 'node:fs'\nexport ${job}const path = 'x'\nrmSync(path, { force: true })`,
      'main-function': `export ${job} async function main() { await fetch('data:,'); } main().catch(console.error);`,
      immediate: `${job} (async () => { new Job().go(); })();`,
      variable: `${job} const result = new Job().go();`,
      'class-in-template': 'export const text = `\n@Component()\nexport class Sample {}`;',
      worker: `import { parentPort } from 'node:worker_threads'; export ${job} parentPort?.on('message', () => {});`,
      child: `export ${job} process.on('message', () => {});`,
      entry: `${HEAD}${migrate} void bootstrap(Migrate);`,
      'entry-exported': `${HEAD}${migrate.replace('class', 'export class')} const context = bootstrap(Migrate);`,
      'entry-nested': `${HEAD}${migrate} const start = async () => { await bootstrap(Migrate); }; start();`,
      'entry-renamed': `import { bootstrap as start } from '@vernal/boot'; export ${job} const it = start(Job);`,
      'entry-wrapped': `${HEAD}import { launch } from './launch.js'; ${migrate} launch(Migrate);`,
    };
    const files = Object.entries(programs).map(([name, text]) => [name, `${text}\nconsole.log('RAN ${name}');`]);
    const launch = `export function launch(type) {}`;
    expect(await scan({ ...Object.fromEntries(files), launch })).toEqual(['beans: ']);
  });

  it('names a program that it does not run and that may hold a component', async () => {
    const lines = await scan({
      entry: `${component('Shared')} @Application() class Tool {} void bootstrap(Tool);`,
      seed: `${HEAD}@Component() class Seeder { go() { console.log('RAN'); } } new Seeder().go();`,
      worker: `import { parentPort } from 'node:worker_threads'; ${component('Resizer')} parentPort!.postMessage(1);`,
    });
    expect(lines).toEqual(['beans: ', ...['entry', 'seed', 'worker'].map((it) => `UNSCANNED_PROGRAM ${it}.js`)]);
  });

  it('finds a component however its file is written', async () => {
    const lines = await scan({
      a: `${HEAD}const list = (dirs) => \`\${dirs.map((d) => \`\${d}/*.csv\`)}\`; @Component() class A { /** */ }`,
      b: `${HEAD}export class B {} Component({ lazy: false })(B); setTimeout(() => {});`,
      c: `${component('C')} export async function start() { await bootstrap(C); }`,
      d: `${component('D')} const isMain = process.argv[1] === 'd'; if (isMain) void bootstrap(D);`,
      e: `${component('E')} import { parentPort } from 'node:worker_threads'; if (parentPort) parentPort.on('x', E);`,
      f: `import { mark } from './mark.js'; export class F {} mark(F);`,
      g: `import { createRepository } from './repository.js';\nexport const Users = createRepository('g');`,
      h: `${HEAD}enum Size { S } @Component() class H { size = Size.S; } process.emit('loaded');`,
      i: `import { mark } from './mark.js'; export class I {} for (const type of [I]) mark(type);`,
      j: `${HEAD}export const made = ['j'].map(() => class {}); made.forEach((it) => Component({ name: 'j' })(it));`,
      mark: `${HEAD}export const mark = (type) => Component(type);`,
      repository: `${HEAD}export function createRepository(name) { @Component({ name }) class Made {} return Made; }`,
    });
    expect(lines).toEqual(['beans: a,b,c,d,e,f,g,h,i,j']);
  });
});

describe('a pattern', () => {
  it('is named if it matches no file, unless it excludes what is never scanned', async () => {
    const filter = `{ include: ['**/*.servce.ts', '**/*.repo.ts'], exclude: ['scrpts', '**/*.test.ts', 'old'] }`;
    const files = { 'src/main.ts': main(filter), 'src/a.repo.ts': component('A'), 'src/old/b.repo.ts': component('B') };
    expect(await linesOf(createProject(files))).toEqual([
      'beans: a',
      expect.stringMatching(/^UNMATCHED_PATTERN .*include pattern "\*\*\/\*\.servce\.ts"/),
      expect.stringMatching(/^UNMATCHED_PATTERN .*exclude pattern "scrpts"/),
    ]);
  });
});

describe('output whose source is gone', () => {
  const stale = expect.stringMatching(/^STALE_OUTPUT .*dist.jobs.old\.js, but its source .*src.jobs.old\.ts no longer/);
  const maps = ['dist/main.js.map', 'dist/kept.js.map', 'dist/jobs/old.js.map'];

  it.each([
    ['is named', ['src/jobs'], [stale]],
    ['is named without source maps', ['src/jobs', ...maps], [stale]],
    ["is named when the main file's source is gone too", ['src/jobs', 'src/main.ts'], [stale]],
    ['is not named where no sources are deployed', ['src'], []],
    ['is not named where neither sources nor maps are deployed', ['src', ...maps], []],
  ])('%s', async (_, removed, warnings) => {
    const project = createProject({
      'src/main.ts': main(),
      'src/kept.ts': component('Kept'),
      'src/jobs/old.ts': component('Old'),
      'dist/generated.js': 'export class Generated {}',
    });
    for (const path of removed) rmSync(join(project.directory, path), { recursive: true });
    expect(await linesOf(project)).toEqual(['beans: kept,old', ...warnings]);
  });
});

describe('reloaded files', () => {
  it('replace their earlier components, also after an edit or a load that no scan saw', async () => {
    const part = (...names: string[]) =>
      names.map((name) => `class ${name} {}\nrequire('@vernal/core').Component(${name});`).join('\n');
    const project = createProject(
      {
        'dist/app.js': `${part('App')}
          exports.start = async () => {
            const context = new (require('@vernal/core').ApplicationContext)();
            await context.scan(__dirname);
            await context.refresh();
            console.log(context.beanFactory.getBeanDefinitionNames().slice(2).sort().join());
          };`,
        'dist/part.js': `${part('Hidden', 'Shown')}\nexports.Shown = Shown;`,
        'watch.js': `(async () => {
          const forget = () => ['./dist/app', './dist/part'].forEach((it) => delete require.cache[require.resolve(it)]);
          const start = () => require('./dist/app').start();
          require('./dist/part'); forget(); await start();
          await start();
          forget(); await start();
          require('node:fs').writeFileSync('dist/part.js', ${JSON.stringify(`\n${part('Renamed')}`)});
          forget(); await start();
        })();`,
      },
      { format: 'commonjs' },
    );
    const { stdout, stderr } = await project.run({ entry: 'watch.js' });
    expect(stdout + stderr).toBe(`${'app,hidden,shown\n'.repeat(3)}app,renamed\n`);
  });
});

describe('filters by class', () => {
  const folder = createFolder({
    'base.ts': `export abstract class Handler {}`,
    'handlers.ts': `import { Component } from ${JSON.stringify(require.resolve('@vernal/core'))};
      import { Handler } from './base';
      export abstract class Retrying extends Handler {}
      export class Refund extends Retrying {}
      @Component() export class Charge extends Handler {}
      @Component() class Hidden extends Handler {}
      @Component() export class Clock {}
      export class Plain {}`,
  });
  const { Handler } = jest.requireActual<{ Handler: new () => object }>(join(folder, 'base.ts'));

  async function beansWith(filter: object) {
    const context = contextOf();
    await context.scan(folder, filter);
    await context.refresh();
    return context.beanFactory.getBeanDefinitionNames().slice(2).sort().join();
  }

  it('leaves out the subclasses of a class, and what a predicate accepts', async () => {
    expect(await beansWith({ excludeClasses: Handler })).toBe('clock');
    expect(await beansWith({ excludeClasses: [({ name }) => name === 'Clock'] })).toBe('charge,hidden');
  });

  it('takes undecorated subclasses, but not their base classes, and lets an exclusion win', async () => {
    expect(await beansWith({ includeClasses: [Handler] })).toBe('charge,clock,hidden,refund');
    expect(await beansWith({ includeClasses: Handler, excludeClasses: Handler })).toBe('clock');
  });

  it.each([[undefined], ['Clock'], [Component]])('refuses %p', async (filter) => {
    expect(await failureOf(contextOf().scan(folder, { excludeClasses: [filter as never] }))).toBeInstanceOf(UsageError);
  });
});

describe('the tokenizer', () => {
  it('sees a class behind any mix of comments, strings, templates, patterns and assertions', () => {
    const distractions = [
      ...["'class X {'", '"/*"', '/[`/{]class X {/', '`${`${a}/*`}class X {`', '`${{ a: "}" }.a}`'],
      ...['/* class X { ` */ 1', '// class X { `\n1', '(a! / 2) + (b[0]! / 3)', 'a / b / c', '(a as B<C>)'],
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...distractions)), (values) => {
        const source = `${values.map((value) => `x = ${value};`).join(' ')} class Real {}`;
        const tokens = tokenize(source);
        const starts = tokens.filter(({ text }) => text === 'class').map(({ start }) => start);
        expect(starts).toEqual([source.indexOf('class Real')]);
      }),
      { seed: 13 },
    );
  });

  it('never throws', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a!/`${}()[]<>\'"\\\n@*') });
    fc.assert(
      fc.property(text, (source) => Array.isArray(tokenize(source, 'a.tsx'))),
      { seed: 13 },
    );
  });
});
