import { createProject } from '../../../../test/support/project.js';

const files = {
  'application.yml': 'context:\n  initializer:\n    classes: ./three#Three\n',
  'node_modules/first-starter/package.json': JSON.stringify({
    name: 'first-starter',
    vernal: { factories: { ApplicationContextInitializer: ['./index.js#One'] } },
  }),
  'node_modules/first-starter/index.js': `
    const { MapPropertySource, Order } = require('@vernal/boot');
    exports.One = class One {
      initialize(context) {
        console.log('One');
        context.environment.propertySources.addLast(new MapPropertySource('first', { key: 'value' }));
      }
    };
    Order(10)(exports.One);`,
  'src/two.ts': `
    import { Order } from '@vernal/boot';
    @Order(5) export class Two { initialize() { console.log('Two'); } }`,
  'src/three.ts': `
    import { Order } from '@vernal/boot';
    @Order(20) export class Three { initialize() { console.log('Three'); } }`,
  'src/settings.ts': `
    import { type ApplicationContext, Service } from '@vernal/boot';
    @Service() export class Settings {
      private context!: ApplicationContext;
      setApplicationContext(context: ApplicationContext) { this.context = context; }
      read() { return this.context.environment.getProperty('key'); }
    }`,
  'src/reader.ts': `
    import { Runner } from '@vernal/boot';
    import { Settings } from './settings.js';
    @Runner() export class Reader {
      constructor(private readonly settings: Settings) {}
      run() { console.log(this.settings.read()); }
    }`,
  'src/main.ts': `
    import { Application, VernalApplication } from '@vernal/boot';
    import { Two } from './two.js';
    @Application() class Shop {}
    void new VernalApplication(Shop).addInitializers(new Two()).run();`,
};

it.each(['commonjs', 'module'] as const)('runs the listed initializers as a block at order 0 (%s)', async (format) => {
  const manifest = { dependencies: { '@vernal/boot': '*', 'first-starter': '*' } };
  const args = ['--vernal.main.banner-mode=off', '--vernal.main.log-startup-info=false'];
  const result = await createProject(files, { format, manifest }).run({ args });
  expect(result).toEqual({ code: 0, signal: null, stdout: 'Three\nTwo\nOne\nvalue\n', stderr: '' });
});
