import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createProject } from '../../../../test/support/project.js';

export const IMPORTS = `import { ApplicationContext, Bean, Component, Configuration, Inject, Lifecycle, Listener, Order,
  PostConstruct, PreDestroy, Profile, token } from '@vernal/core';\n`;

/** Scans its own folder, starts, and prints each warning's code and message, or the problems. */
const main = (body: string) => `
  const quiet = { warn() {}, error() {}, info() {}, debug() {} };
  const context = new ApplicationContext({ getLogger: () => quiet });
  async function main() {
    await context.scan('dist');
    ${body}
    await context.refresh().catch((error) => console.log(error.message));
    for (const { code, message } of context.warnings.all) console.log(code + ': ' + message);
    await context.close();
  }
  void main();`;

type Options = Parameters<typeof createProject>[1] & { beforeRefresh?: string };

/** The lines that an application of these files prints. Each source file can use core's decorators. */
export async function outputOf(files: Record<string, string>, { beforeRefresh = '', ...options }: Options = {}) {
  const sources = Object.entries({ 'src/main.ts': main(beforeRefresh), ...files }).map(([path, text]) => [
    path,
    path.startsWith('src/') && path.endsWith('.ts') ? IMPORTS + text : text,
  ]);
  const project = createProject(Object.fromEntries(sources), options);
  // With the sources gone, files that are given as compiled code do not count as stale output.
  rmSync(join(project.directory, 'src'), { recursive: true });
  const { stdout, stderr } = await project.run();
  return (stdout + stderr).split('\n').filter(Boolean);
}
