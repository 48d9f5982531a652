import { join } from 'node:path';
import { createProject, repository, startProcess } from '../../../test/support/project.js';

export const command = join(repository, 'packages/cli/dist/vernal.js');

/** Runs the built command in a folder. */
export function vernal(cwd: string, args: string[], env?: object, node = process.execPath) {
  return startProcess(node, [command, ...args], { cwd, env }).exited;
}

const MAIN = `
  import { bootstrap } from '@vernal/boot';
  import { Shop } from './shop.js';
  void bootstrap(Shop);`;

export const SHOP = `
  import { Application } from '@vernal/boot';
  @Application() export class Shop {}`;

/** An application named Shop with these files besides, and the command to run in it. */
export function createShop(files: Record<string, string> = {}, options?: Parameters<typeof createProject>[1]) {
  const project = createProject({ 'src/main.ts': MAIN, 'src/shop.ts': SHOP, ...files }, options);
  return { ...project, vernal: (...args: string[]) => vernal(project.directory, args) };
}

export function tsconfig(compilerOptions: object = {}) {
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const layout = { rootDir: 'src', outDir: 'dist', types: [], skipLibCheck: true };
  return JSON.stringify({
    compilerOptions: { target: 'es2023', module: 'nodenext', ...layout, ...decorators, ...compilerOptions },
    include: ['src'],
  });
}

/** An installed starter that binds `mail.*` and supplies a `Mailer` once `mail.host` is set. */
export const MAIL_STARTER = {
  'node_modules/mail-starter/package.json': JSON.stringify({
    name: 'mail-starter',
    exports: { '.': { default: './index.js' } },
    vernal: { factories: { AutoConfiguration: ['./index.js#MailAutoConfiguration'] } },
  }),
  'node_modules/mail-starter/index.js': `
    const { Component, ConfigurationProperties, EnableConfigurationProperties } = require('@vernal/boot');
    const { AutoConfiguration, ConditionalOnProperty } = require('@vernal/autoconfigure');
    class MailProperties { host = ''; port = 25; }
    ConfigurationProperties('mail')(MailProperties);
    class Mailer {}
    Component({ inject: [MailProperties] })(Mailer);
    class MailAutoConfiguration {}
    AutoConfiguration({ imports: [Mailer] })(MailAutoConfiguration);
    EnableConfigurationProperties(MailProperties)(MailAutoConfiguration);
    ConditionalOnProperty('mail.host')(MailAutoConfiguration);
    exports.Mailer = Mailer;
    exports.MailAutoConfiguration = MailAutoConfiguration;`,
};

export const WITH_MAIL = { manifest: { dependencies: { '@vernal/autoconfigure': '*', 'mail-starter': '*' } } };

/** An application of beans with these labels, where `needs[i]` holds the indexes that bean `i` depends on. */
export function createGraphShop(labels: string[], needs: number[][], files: Record<string, string> = {}) {
  const beans = `
    import { Component } from '@vernal/boot';
    const needs = ${JSON.stringify(needs)};
    const types = ${JSON.stringify(labels)}.map((value) => Object.defineProperty(class {}, 'name', { value }));
    types.forEach((type, index) => Component({ inject: (needs[index] ?? []).map((each) => types[each]) })(type));
    export default types;`;
  return createShop({ 'src/beans.ts': beans, ...files });
}

/** Text that means something in HTML, Mermaid, DOT, a replacement pattern or a terminal. */
export const AWKWARD = [
  '</script><img src=x onerror="alert(1)">',
  '<!--<script>',
  'a"]; b --> c %%{init}%% `x` #35;',
  'back\\slash\\N &lt; $& \\',
  'two\nlines \u001b[31m',
];
