// Every `ts` block of a page is compiled. One with a `title` is a file that the page's other blocks can import, until
// a later block with that title replaces it. A block titled `output` is what the page's `src/main.ts` prints at that
// point, given the block's `args`; `...` in it stands for anything.
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, repository, startProcess } from '../support/project.js';
import { pages } from './manual.js';

interface Project {
  name: string;
  files: Record<string, string>;
  run?: { args: string[]; output: string };
}

/** The states that a page's files go through. */
function projectsOf({ path, tokens }): Project[] {
  const projects: Project[] = [];
  const files: Record<string, string> = {};
  const keep = (more?: Partial<Project>) =>
    projects.push({
      ...more,
      name: `${path.replace(/\W/g, '-')}-${projects.length + 1}`,
      files: { ...files, ...more?.files },
    });

  let isKept = true;
  for (const { lang = '', text } of tokens.filter(({ type }) => type === 'code')) {
    const attribute = (name: string) => new RegExp(`${name}="(.*?)"`).exec(lang)?.[1];
    const title = attribute('title');
    if (title === 'output') {
      isKept = keep({ run: { args: attribute('args')?.split(' ') ?? [], output: text } }) > 0;
    } else if (title) {
      if (title in files && !isKept) keep();
      files[title] = text;
      isKept = false;
    } else if (/^(ts|typescript)\b/.test(lang)) {
      keep({ files: { 'src/sample.ts': text } });
    }
  }
  if (!isKept) keep();
  return projects;
}

/** A project depends on the packages that it imports, unless the page gives it a `package.json`. */
function manifestOf({ files }: Project) {
  const imported = Object.values(files).flatMap((text) => text.match(/(?<=from ')(@vernal\/[\w-]+|vernal)/g) ?? []);
  const dependencies = Object.fromEntries(imported.map((name) => [name, '*']));
  return JSON.stringify({ name: 'sample', type: 'module', dependencies, ...JSON.parse(files['package.json'] ?? '{}') });
}

const projects = pages.flatMap(projectsOf);
let folder: string;
let compilation: { code: number | null; stdout: string };

beforeAll(async () => {
  const compilerOptions = {
    ...{ target: 'es2022', module: 'nodenext', strict: true, skipLibCheck: true, types: ['node'], sourceMap: true },
    ...{ lib: ['es2023', 'esnext.disposable'], experimentalDecorators: true, emitDecoratorMetadata: true },
    moduleDetection: 'force',
  };
  const files = projects.flatMap((project) =>
    Object.entries({ ...project.files, 'package.json': manifestOf(project) }).map(([path, text]) => [
      `${project.name}/${path}`,
      `${text}\n`,
    ]),
  );
  folder = createFolder({ 'tsconfig.json': JSON.stringify({ compilerOptions }), ...Object.fromEntries(files) });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(repository, join(folder, 'node_modules', 'vernal'), 'junction');
  for (const name of readdirSync(join(repository, 'node_modules')).filter((each) => !each.startsWith('.'))) {
    symlinkSync(join(repository, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  compilation = await startProcess(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd: folder }).exited;
}, 300_000);

test('every sample compiles', () => {
  expect(compilation).toMatchObject({ code: 0, stdout: '' });
});

test.each(projects.filter(({ run }) => run))('$name prints what the page shows', async ({ name, run }) => {
  const child = startProcess(process.execPath, ['src/main.js', ...run!.args], { cwd: join(folder, name) });
  const { stdout, stderr } = await child.exited;
  const literals = run!.output.split(/\n?\.\.\.\n?/).map((text) => text.replace(/[^\w\s]/g, '\\$&'));
  expect((stdout + stderr).trim()).toMatch(new RegExp(`^${literals.join('[^]*')}$`));
});
