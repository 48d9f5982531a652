import {
  Bean,
  type BeanFactory,
  type BeanPostProcessor,
  Component,
  Configuration,
  Order,
  ORDER,
  Profile,
  token,
  Value,
} from '@vernal/core';
import { contextOf, logged, start, tick } from './support/context.js';

const log: string[] = [];
beforeEach(() => (log.length = 0));

class Service {
  constructor() {
    log.push('make service');
  }
  [Symbol.dispose]() {
    log.push('destroy service');
  }
}

describe('post-processors of definitions', () => {
  it('run in tiers, before any ordinary bean: registry callbacks, then factory ones, added ones first', async () => {
    class Plain {
      async postProcessBeanFactory() {
        await tick();
        log.push(`factory ${this.constructor.name}`);
      }
    }
    class OfRegistry extends Plain {
      postProcessBeanDefinitionRegistry(_: BeanFactory) {
        log.push(`registry ${this.constructor.name}`);
      }
    }
    class Added extends Plain {}
    class AddedOfRegistry extends OfRegistry {}
    class Registered extends OfRegistry {}
    @Order(2)
    class Second extends Plain {}
    class First extends Plain {
      [ORDER]() {
        return 1;
      }
    }
    @Order(1)
    class Registrar extends OfRegistry {
      override postProcessBeanDefinitionRegistry(beanFactory: BeanFactory) {
        super.postProcessBeanDefinitionRegistry(beanFactory);
        beanFactory.register(Registered);
      }
    }
    const context = contextOf([Service, Plain, Second, First, OfRegistry, Registrar]);
    context.addBeanFactoryPostProcessor(new Added());
    context.addBeanFactoryPostProcessor(new AddedOfRegistry());
    await context.refresh();
    const ofRegistry = ['AddedOfRegistry', 'Registrar', 'OfRegistry', 'Registered'];

    expect(log).toEqual([
      ...ofRegistry.map((name) => `registry ${name}`),
      ...[...ofRegistry, 'Added', 'First', 'Second', 'Plain'].map((name) => `factory ${name}`),
      'make service',
    ]);
  });

  it('list, add, change and remove definitions', async () => {
    const [EXTRA, TAG] = [token<string>('extra'), token<Service>('tag')];
    @Configuration()
    class Unwanted {
      @Bean()
      date(): Date {
        return new Date();
      }
    }
    @Profile('never')
    class Off {}
    @Component()
    class Editor {
      constructor(@Value('${extra}') readonly extra: string) {}
      postProcessBeanFactory(beanFactory: BeanFactory) {
        log.push(beanFactory.getBeanDefinitionNames().slice(2).join());
        Object.assign(beanFactory.getBeanDefinition(Service), { scope: 'prototype', provides: [TAG] });
        beanFactory.removeBeanDefinition(Unwanted);
        beanFactory.registerFactory(EXTRA, () => this.extra);
        beanFactory.register(Off);
      }
    }
    const context = await start([Service, Unwanted, Editor], { settings: { extra: 'more' } });

    expect(log).toEqual(['service,unwanted,date,editor']);
    expect(context.getBean(TAG)).not.toBe(context.getBean(TAG));
    expect(context.getBean(EXTRA)).toBe('more');
    expect([Unwanted, Date, Off].map((type) => context.containsBean(type))).toEqual([false, false, false]);
  });

  it('are named when they throw, and destroyed with what they needed', async () => {
    @Component({ dependsOn: Service })
    class Broken {
      postProcessBeanFactory() {
        throw new Error('no');
      }
    }
    await expect(start([Broken, Service])).rejects.toThrow('Broken failed in postProcessBeanFactory(): no');

    expect(log).toEqual(['make service', 'destroy service']);
  });
});

describe('bean post-processors', () => {
  class Tagger implements BeanPostProcessor {
    async postProcessAfterInitialization(bean: unknown, name: string): Promise<unknown> {
      return name === 'tags' ? `${bean} ${this.constructor.name}` : undefined;
    }
  }

  async function tagsWith(...classes: (new () => unknown)[]) {
    const context = contextOf(classes);
    context.beanFactory.registerFactory('tags', () => 'tags:');
    context.beanFactory.addBeanPostProcessor(new Tagger());
    await context.refresh();
    return context.getBean('tags');
  }

  it('replace a bean in turn: added ones, then by order', async () => {
    class Unordered extends Tagger {}
    @Order(2)
    class Second extends Tagger {}
    class First extends Tagger {
      [ORDER] = 1;
    }

    expect(await tagsWith(Unordered, Second, First)).toBe('tags: Tagger First Second Unordered');
  });

  it('end the chain with null', async () => {
    class Stopper {
      postProcessAfterInitialization() {
        return null;
      }
    }
    class Skipped extends Tagger {}

    expect(await tagsWith(Stopper, Skipped)).toBe('tags: Tagger');
  });

  it('may stand in for a bean, which then gets only the after-init callbacks', async () => {
    const context = contextOf([Service]).registerInstance('given', 'as given');
    context.beanFactory.addBeanPostProcessor({
      postProcessBeforeInstantiation: (_, name) => `substitute for ${name}`,
      postProcessBeforeInitialization: () => 'before',
      postProcessAfterInitialization: (bean) => `${bean}, processed`,
    });
    await context.refresh();

    expect([context.getBean(Service), context.getBean('given')]).toEqual([
      'substitute for service, processed',
      'as given',
    ]);
    expect(log).toEqual([]);
  });

  it('that refuse an initialised bean fail the start, and the bean is destroyed', async () => {
    class Refuser {
      postProcessAfterInitialization() {
        throw new Error('no');
      }
    }
    await expect(start([Service, Refuser])).rejects.toThrow('Service failed in Refuser.postProcessAfterInit');

    expect(log).toEqual(['make service', 'destroy service']);
  });

  it('warn of a bean that had to be created before them', async () => {
    @Component({ dependsOn: Service })
    class Needy extends Tagger {}
    await start([Needy, Service]);

    expect(logged).toEqual([expect.stringMatching(/^Service was created for a bean post-processor/)]);
  });
});

describe('a post-processor that its declaration hides', () => {
  it.each([
    ['a bean post-processor', { postProcessAfterInitialization() {} }],
    ['a factory post-processor', { postProcessBeanFactory() {} }],
    ['a factory post-processor', { postProcessBeanDefinitionRegistry() {} }],
  ])('behind a token is an error: %s', async (role, processor) => {
    @Configuration()
    class Setup {
      @Bean(token('processor'))
      processor() {
        return { ...processor, close: () => log.push('closed') };
      }
    }
    await expect(start([Setup])).rejects.toThrow(
      new RegExp(`^Setup.processor .* turned out to be ${role}.* Give its class`),
    );

    expect(log).toEqual(['closed']);
  });

  it('in a field is an error', async () => {
    class ByField {
      postProcessAfterInitialization = () => {};
    }
    await expect(start([ByField])).rejects.toThrow('Write its callback as a method');
  });
});
