import { createShop } from './support.js';

const NAMES = `Application, all, Bean, Component, Configuration, ConfigurationProperties, EnableConfigurationProperties,
  Inject, lazy, named, PostConstruct, Profile, Property, provider, token, Value`;

type Files = Record<string, string>;
type Setup = { files: Files; args?: string[]; decorators?: 'legacy' | 'legacy-untyped' };
/** What the report must say, and the change that follows it. The change gets the groups of the match. */
type Fix = [advice: RegExp, apply: (...groups: string[]) => Partial<Setup> & { replace?: Files }];

function run({ files, args, decorators }: Setup) {
  const sources = Object.entries(files).map(([name, text]) => [
    `src/${name}.ts`,
    `import { ${NAMES} } from '@vernal/boot';\n${text}`,
  ]);
  return createShop(Object.fromEntries(sources), { decorators }).run({ args });
}

const needs = (parameter: string) => `@Component() export class Orders { constructor(${parameter}) {} }`;
const importMailer = "import { Mailer } from './mailer.js';";
const shop = (options: string, imports = '') => `${imports} @Application({ ${options} }) export class Shop {}`;
const asToken: Fix = [
  /make a token with (\S+), put (\S+) on it, and add (.+) to the component/,
  (create, inject, provides) => ({
    replace: {
      '@Component() class Smtp': `const TheToken = ${create}; @Component({ ${provides} }) class Smtp`,
      'mailer: Mailer': `${inject} mailer: Mailer`,
    },
  }),
];

const MISTAKES: Record<string, [Setup, ...Fix[]]> = {
  'a class with no decorator': [
    { files: { a: `export class Mailer {} ${needs('mailer: Mailer')}` } },
    [/Put (\S+) on Mailer/, (decorator) => ({ replace: { 'export class Mailer': `${decorator} class Mailer` } })],
    [
      /return one from a (@Bean) method/,
      (bean) => ({
        replace: { '{ constructor': `{ ${bean}() static make(): Mailer { return new Mailer(); } constructor` },
      }),
    ],
  ],
  'a class with no decorator, where nothing is scanned': [
    { files: { shop: `class Mailer {} ${needs('mailer: Mailer')} ${shop('scan: false, imports: [Orders]')}` } },
    [
      /must be listed in imports\.\s+Put (\S+) on Mailer/,
      (decorator) => ({ replace: { 'class Mailer': `${decorator} class Mailer`, '[Orders]': '[Orders, Mailer]' } }),
    ],
  ],
  'a component that a filter leaves out': [
    {
      files: {
        shop: shop("scan: { exclude: 'mailer.*' }", importMailer),
        mailer: '@Component() export class Mailer {}',
        orders: importMailer + needs('mailer: Mailer'),
      },
    },
    [/Change the scan's filters/, () => ({ replace: { "exclude: 'mailer.*'": '' } })],
    [/(imports: \[Mailer\])/, (imports) => ({ replace: { 'scan:': `${imports}, scan:` } })],
  ],
  'an interface': [
    { files: { a: `interface Mailer {} @Component() class Smtp implements Mailer {} ${needs('mailer: Mailer')}` } },
    [
      /Make Mailer an (abstract class), and let a component extend it/,
      (kind) => ({ replace: { interface: kind, implements: 'extends' } }),
    ],
    asToken,
  ],
  'an interface that is imported as a type': [
    {
      files: {
        mailer: 'export interface Mailer {}',
        a: `import type { Mailer } from './mailer.js'; @Component() class Smtp {} ${needs('mailer: Mailer')}`,
      },
    },
    asToken,
  ],
  'a class that is imported as a type': [
    {
      files: {
        mailer: '@Component() export class Mailer {}',
        a: `import type { Mailer } from './mailer.js'; ${needs('mailer: Mailer')}`,
      },
    },
    [/import it without `type`/, () => ({ replace: { 'import type': 'import' } })],
  ],
  'a class that is only implemented': [
    { files: { a: `abstract class Mailer {} @Component() class SmtpMailer {} ${needs('mailer: Mailer')}` } },
    [/add (.+) to its decorator/, (option) => ({ replace: { '() class Smtp': `({ ${option} }) class Smtp` } })],
  ],
  'a primitive': [
    { files: { a: needs('currency: string') }, args: ['--the.key=EUR'] },
    [/Put (\S+) on it for a setting/, (decorator) => ({ replace: { 'currency:': `${decorator} currency:` } })],
  ],
  'an array': [
    { files: { a: `@Component() class TheType {} ${needs('rules: TheType[]')}` } },
    [/Put (\S+) on it/, (decorator) => ({ replace: { 'rules:': `${decorator} rules:` } })],
  ],
  'the result of an async method': [
    { files: { a: 'class TheType {} @Configuration() class A { @Bean() async it() { return new TheType(); } }' } },
    [/gives: (\S+)\./, (decorator) => ({ replace: { '@Bean()': decorator } })],
  ],
  'no emitted types': [
    { files: { a: `@Component() class TheType {} ${needs('it: TheType')}` }, decorators: 'legacy-untyped' },
    [/Set experimentalDecorators and emitDecoratorMetadata/, () => ({ decorators: 'legacy' })],
    [/in the decorator: (.+)\./, (options) => ({ replace: { '() export': `(${options}) export` } })],
  ],
  'two candidates': [
    {
      files: {
        a: `abstract class Mailer {} @Component() class Smtp extends Mailer {} @Component() class Fax extends Mailer {}
          ${needs('mailer: Mailer')}`,
      },
    },
    [/Mark one of them (primary: true)/, (option) => ({ replace: { '() class Fax': `({ ${option} }) class Fax` } })],
    [/pick one with (.+\)), or/, (named) => ({ replace: { 'mailer:': `@Inject(${named}) mailer:` } })],
    [/them all with (\S+)\./, (all) => ({ replace: { 'mailer: Mailer': `@Inject(${all}) mailers: Mailer[]` } })],
  ],
  'a name that is claimed twice': [
    { files: { a: "@Component({ name: 'store' }) class Cart {} @Component({ name: 'store' }) class Files {}" } },
    [/or set (\S+) to let/, (setting) => ({ args: [`--${setting}`] })],
  ],
  'a bean of another profile': [
    { files: { a: `@Component() @Profile('prod') class Mailer {} ${needs('mailer: Mailer')}` } },
    [/"(\w+)"[^]*Change (\S+),/, (profile, key) => ({ args: [`--${key}=${profile}`] })],
  ],
  'properties that nothing enables': [
    {
      files: {
        shop: `@ConfigurationProperties('mail') class Mail { host = ''; } ${needs('mail: Mail')}
          ${shop('scan: false, imports: [Orders]')}`,
      },
    },
    [/Put (\S+) on a configuration/, (decorator) => ({ replace: { '@Application': `${decorator} @Application` } })],
  ],
  'an injected field that the constructor uses': [
    {
      files: {
        a: `@Component() class Mailer { send() {} }
          @Component() class Orders { @Inject(Mailer) mailer!: Mailer;
            constructor() { this.mailer.send(); } }`,
      },
    },
    [/move that code to a (\S+) method/, (hook) => ({ replace: { 'constructor()': `${hook}() init()` } })],
    [
      /Make mailer a constructor parameter/,
      () => ({
        replace: { '@Inject(Mailer) mailer!: Mailer;': '', 'constructor()': 'constructor(private mailer: Mailer)' },
      }),
    ],
  ],
  'two files that import each other': [
    {
      files: {
        mailer: `import { Orders } from './orders.js'; @Component() export class Mailer { constructor(orders: Orders) {} }`,
        orders: importMailer + needs('mailer: Mailer'),
      },
    },
    [
      /write (.+) and give it the type (\S+)\./,
      (inject, type) => ({ replace: { 'mailer: Mailer': `${inject} mailer: ${type}` } }),
    ],
  ],
  'a cycle through an index file': [
    {
      files: {
        index: "export * from './mailer.js'; export * from './orders.js'; export * from './words.js';",
        words: "export const word = () => 'sent';",
        mailer: "import { word } from './index.js'; @Component() export class Mailer { send() { return word(); } }",
        orders: `import { Mailer } from './index.js'; ${needs('mailer: Mailer')}`,
      },
    },
    [
      /in src\/mailer\.ts, import from the files that declare what it needs, not from src\/index\.ts/,
      () => ({ replace: { "{ word } from './index.js'": "{ word } from './words.js'" } }),
    ],
  ],
  'a scanned file that imports a missing package': [
    {
      files: {
        shop: shop(''),
        orders: needs(''),
        seed: "import { faker } from 'faker'; export class Seed { name = faker; }",
      },
    },
    [/leave the file out with scan\.exclude/, () => ({ replace: { '({  })': "({ scan: { exclude: 'seed.ts' } })" } })],
  ],
};

test.each(Object.entries(MISTAKES))(
  'each fix in the report of %s gives a clean start',
  async (_, [setup, ...fixes]) => {
    const { code, stderr: report } = await run(setup);
    expect(code).toBe(1);

    for (const [advice, apply] of fixes) {
      expect(report).toMatch(advice);
      const { replace = {}, ...changes } = apply(...advice.exec(report)!.slice(1));
      const edit = (text: string) =>
        Object.entries(replace).reduce((it, [from, to]) => it.replace(from, () => to), text);
      const files = Object.fromEntries(Object.entries(setup.files).map(([name, text]) => [name, edit(text)]));
      const { code, stdout, stderr } = await run({ ...setup, ...changes, files });
      const warnings = stdout.split('\n').filter((line) => line.includes('WARN'));
      expect({ advice, code, stderr, warnings }).toEqual({ advice, code: 0, stderr: '', warnings: [] });
    }
  },
);
