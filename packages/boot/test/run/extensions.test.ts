import {
  Application,
  type ApplicationContext,
  ApplicationReadyEvent,
  ApplicationStartingEvent,
  Component,
  Configuration,
  Environment,
  Initializer,
  Listener,
  Order,
  Profile,
  VernalApplication,
} from '@vernal/boot';
import { createProject } from '../../../../test/support/project.js';
import { closedAfterwards, isolated, nameOf, start } from './support.js';

@Application()
class Shop {}

let seen: string[];
beforeEach(() => void (seen = []));

class Noted {
  initialize(_context: ApplicationContext) {
    seen.push(this.constructor.name);
  }
}
class Discovered extends Noted {}
class Given extends Noted {}
@Initializer()
class Scanned extends Noted {}

@Listener(ApplicationStartingEvent, ApplicationReadyEvent)
class Early {
  onApplicationEvent(event: object) {
    seen.push(nameOf(event));
  }
}

describe('initializers', () => {
  const factories = { ApplicationContextInitializer: [Discovered] };

  it('come from manifests, code and scanning, sorted by order, and are not beans', async () => {
    @Order(1)
    class First extends Noted {}
    const context = await start(Shop, { factories, scanned: [Scanned], initializers: [new Given(), First] });
    expect(seen).toEqual(['First', 'Discovered', 'Given', 'Scanned']);
    expect(context.containsBean(Scanned)).toBe(false);
  });

  it('run once, however many ways a class comes', async () => {
    const factories = { ApplicationContextInitializer: [Scanned] };
    await start([Shop, Scanned], { factories, scanned: [Scanned], initializers: [Scanned, Scanned] });
    expect(seen).toEqual(['Scanned']);
  });

  it("are replaced by setInitializers, apart from Vernal's own", async () => {
    const options = isolated({
      factories,
      scanned: [Scanned],
      initializers: [Noted],
      args: ['--vernal.application.name=shop'],
    });
    const context = await closedAfterwards(new VernalApplication(Shop, options).setInitializers(Given).run());
    expect([seen, context.id]).toEqual([['Given'], 'shop']);
  });

  it('stay after setInitializers if they are infrastructure, from any package', async () => {
    class Essential extends Noted {
      readonly isInfrastructure = true;
    }
    const options = isolated({ factories: { ApplicationContextInitializer: [Discovered, Essential] } });
    await closedAfterwards(new VernalApplication(Shop, options).setInitializers().run());
    expect(seen).toEqual(['Essential']);
  });

  it('can be read, with the discovered ones while there is a run', async () => {
    @Order(1)
    class First extends Noted {}
    const [initialize, listen] = [() => {}, () => {}];
    const options = isolated({ factories, initializers: [initialize, First], listeners: [listen], scanned: [Early] });
    const application = new VernalApplication(Shop, options);
    expect([application.getInitializers(), application.getListeners()]).toEqual([[First, initialize], [listen]]);
    await closedAfterwards(application.run());
    expect(application.getInitializers()).toEqual(expect.arrayContaining([First, expect.any(Discovered), initialize]));
    expect(application.getListeners().slice(-2)).toEqual([listen, expect.any(Early)]);
  });

  it('can be added by a listener while the run is under way', async () => {
    const add = (event: object) => event instanceof ApplicationStartingEvent && event.source.addInitializers(Given);
    await start(Shop, { listeners: [add] });
    expect(seen).toEqual(['Given']);
  });

  it('are found through imports', async () => {
    @Configuration({ imports: [Scanned] })
    class Feature {}
    expect((await start(Shop, { scanned: [Feature] })).containsBean(Scanned)).toBe(false);
    expect(seen).toEqual(['Scanned']);
  });

  it('are reported where a condition hides them until it is too late', async () => {
    @Configuration({ imports: [Scanned] })
    @Profile('on')
    class Feature {}
    await start([Shop, Feature]);
    await expect(start([Shop, Feature], { profiles: 'on' })).rejects.toThrow(
      'The initializer Scanned was found only during',
    );
    expect(seen).toEqual([]);
  });

  it('cannot have a condition or dependencies, or lack their method', async () => {
    @Initializer()
    @Profile('prod')
    class Picky extends Noted {}
    @Initializer()
    class Needy extends Noted {
      constructor(readonly environment: Environment) {
        super();
      }
    }
    await expect(start(Shop, { scanned: [Picky] })).rejects.toThrow('The initializer Picky has a condition');
    await expect(start(Shop, { initializers: [Picky] })).rejects.toThrow('The initializer Picky has a condition');
    await expect(start(Shop, { scanned: [Needy] })).rejects.toThrow('The initializer Needy has dependencies');
    await expect(start(Shop, { initializers: [Early as never] })).rejects.toThrow('Early has no initialize() method');
    await expect(start(Shop, { initializers: [undefined as never] })).rejects.toThrow('an import cycle');
  });
});

describe('listeners', () => {
  it('hear from the first event on when they are scanned, and once if they are imported too', async () => {
    @Configuration({ imports: [Early] })
    class Feature {}
    await start(Shop, { scanned: [Early, Feature] });
    expect(seen).toEqual(['ApplicationStartingEvent', 'ApplicationReadyEvent']);
  });

  it('are beans if they have dependencies, and then cannot ask for an early event', async () => {
    @Listener(ApplicationReadyEvent)
    class Late {
      constructor(readonly environment: Environment) {}
      onApplicationEvent() {
        seen.push('late');
      }
    }
    @Component()
    @Listener(ApplicationStartingEvent)
    class TooEarly {
      onApplicationEvent() {}
    }
    expect((await start(Shop, { scanned: [Late] })).containsBean(Late)).toBe(true);
    expect(seen).toEqual(['late']);
    await expect(start(Shop, { scanned: [TooEarly] })).rejects.toThrow(
      /TooEarly.* listens for ApplicationStartingEvent/,
    );
  });

  it('cannot have a condition unless they are beans', async () => {
    @Listener()
    @Profile('prod')
    class Picky {
      onApplicationEvent() {}
    }
    await expect(start(Shop, { scanned: [Picky] })).rejects.toThrow('The listener Picky has a condition');
  });

  it("are replaced by setListeners, apart from Vernal's own", async () => {
    class Other {
      onApplicationEvent() {
        seen.push('other');
      }
    }
    const env = { VERNAL_APPLICATION_JSON: '{"a":1}' };
    const options = isolated({ factories: { ApplicationListener: [Other] }, listeners: [new Other()], env });
    const context = await closedAfterwards(new VernalApplication(Shop, options).setListeners([Early]).run());
    expect([seen.length, context.environment.getProperty('a')]).toEqual([2, '1']);
  });
});

describe('on disk', () => {
  const project = createProject({
    'src/app/main.ts': `
      import { Application, bootstrap, Configuration } from '@vernal/boot';
      @Configuration({ scan: { directory: '../plugins' } }) class Plugins {}
      @Application({ imports: [Plugins] }) class Shop {}
      const quiet = { 'vernal.main.log-startup-info': false };
      for (const arg of process.argv.slice(2)) {
        await bootstrap(Shop, { args: [arg], banner: false, defaultProperties: quiet }).catch(() => {});
      }`,
    'src/plugins/nested.ts': `
      import { ApplicationStartingEvent, Initializer, Listener } from '@vernal/boot';
      @Initializer() export class Nested { initialize() { console.log('initialized'); } }
      @Listener(ApplicationStartingEvent) export class Ear { onApplicationEvent() { console.log('starting'); } }`,
    'src/extras/deep/one.ts': `
      import { Component, Initializer } from '@vernal/boot';
      @Component() export class One { constructor() { console.log('one'); } }
      @Initializer() export class Setup { initialize() { console.log('set up'); } }`,
    'src/single/index.ts': `export default class Single { constructor() { console.log('single'); } }`,
    'src/single/other.ts': `
      import { Component } from '@vernal/boot';
      @Component() export class Other { constructor() { console.log('other'); } }`,
    'dist/empty/notes.txt': '',
    'src/listed.ts': `
      import { ApplicationEnvironmentPreparedEvent, Component, Listener, Order } from '@vernal/boot';
      @Listener(ApplicationEnvironmentPreparedEvent) class Base { onApplicationEvent() { console.log(this.constructor.name); } }
      @Order(2) export class Second extends Base {}
      @Order(1) export class First extends Base {}
      @Component() export class Extra { constructor() { console.log('extra'); } }`,
  });
  const run = (...args: string[]) => project.run({ entry: 'dist/app/main.js', args });

  it('are found by a nested scan, and listed listeners and sources join them', async () => {
    const { stdout } = await run(
      '--context.listener.classes=../listed#Second,../listed.js#First,../listed#First',
      '--vernal.main.sources=../listed#Extra',
    );
    expect(stdout).toBe('starting\nFirst\nSecond\ninitialized\nstarting\ninitialized\nextra\n');
  });

  it('come from a folder in vernal.main.sources, unless the entry also names a default export', async () => {
    const entries = ['../extras', '../single', '../single/', '../empty', '../missing/', '../../..'];
    const { stdout, stderr } = await run(...entries.map((entry) => `--vernal.main.sources=${entry}`));
    expect(stdout.replace(/^(starting|initialized)\n/gm, '')).toMatch(
      /^set up\none\nsingle\nother\n.*WARN.*empty, which holds no component.*\n$/,
    );
    expect(stderr).toMatch(/there is no folder at.*the path leads outside/s);
  });

  it('are refused when a property names code that the application does not ship', async () => {
    const reasons = {
      'https://example.com/x.js#X': 'a URL or an absolute path is refused',
      '../../../outside#X': 'the path leads outside',
      '@vernal/core#Environment': 'is not among the dependencies',
      '../listed#Missing': 'no export named Missing',
      '../listed#Extra': 'Extra has no initialize() method',
    };
    const { stderr } = await run(...Object.keys(reasons).map((text) => `--context.initializer.classes=${text}`));
    for (const reason of Object.values(reasons)) expect(stderr.replace(/\s+/g, ' ')).toContain(reason);
  });
});
