import {
  ApplicationContext,
  ApplicationEventMulticaster,
  type ApplicationListener,
  Component,
  ContextClosedEvent,
  ContextRefreshedEvent,
  Listener,
  Order,
  PostConstruct,
} from '@vernal/core';
import { contextOf, forever, logged, start, tick } from './support/context.js';

class OrderPlaced {
  constructor(readonly id = 1) {}
}
class RushOrderPlaced extends OrderPlaced {}

const log: unknown[] = [];
beforeEach(() => (log.length = 0));

class Ledger {
  @Listener(OrderPlaced)
  record({ id }: OrderPlaced) {
    log.push(id);
  }
}

describe('listeners', () => {
  it('receive the classes they name and their subclasses, or with none every object', async () => {
    @Listener
    class Spy {
      onApplicationEvent(event: object) {
        log.push(event.constructor.name);
      }
    }
    const context = await start([Ledger, Spy]);
    for (const event of [new RushOrderPlaced(7), {}]) await context.publishEvent(event);

    expect(log).toEqual(['ContextRefreshedEvent', 7, 'RushOrderPlaced', 'Object']);
  });

  it('are awaited in turn, by the order of the method, else of the class', async () => {
    @Order(2)
    class Both {
      @Listener(OrderPlaced)
      async byClass() {
        await tick();
        log.push('2');
      }
      @Order(4)
      @Listener(OrderPlaced)
      byMethod() {
        log.push('4');
      }
    }
    @Order(3)
    @Listener(OrderPlaced)
    class Added {
      onApplicationEvent = () => log.push('3');
    }
    const context = await start([Ledger, Both]);
    context.addApplicationListener(new Added());
    await context.publishEvent(new OrderPlaced(9));

    expect(log).toEqual(['2', '3', '4', 9]);
  });

  it('that throw stop the rest, and the publisher gets the error', async () => {
    const error = new Error('refused');
    class Veto {
      @Listener(OrderPlaced)
      refuse() {
        throw error;
      }
    }
    await expect((await start([Veto, Ledger])).publishEvent(new OrderPlaced())).rejects.toBe(error);

    expect(log).toEqual([]);
  });

  it('are created for their event when lazy, and skipped outside their scope', async () => {
    @Component({ lazy: true })
    class LazyLedger extends Ledger {
      afterPropertiesSet = () => tick().then(() => log.push('created'));
    }
    @Component({ scope: 'request' })
    class RequestLedger extends Ledger {}
    const context = await start([LazyLedger, RequestLedger]);
    expect(log).toEqual([]);
    await context.publishEvent(new OrderPlaced(1));
    await context.runInScope('request', () => context.publishEvent(new OrderPlaced(2)));

    expect(log).toEqual(['created', 1, 2, 2]);
  });

  it('are reached through what a post-processor made of their bean', async () => {
    const context = contextOf([Ledger]);
    context.beanFactory.addBeanPostProcessor({
      postProcessAfterInitialization: () => ({ record: () => log.push('wrapper') }),
    });
    await context.refresh();
    await context.publishEvent(new OrderPlaced());

    expect(log).toEqual(['wrapper']);
  });

  it('of ContextClosedEvent can use beans, and each is heard whatever the others do', async () => {
    class Farewell {
      @Listener(ContextClosedEvent)
      throws() {
        throw new Error('no');
      }
      @Listener(ContextClosedEvent)
      hangs() {
        return forever();
      }
      @Listener(ContextClosedEvent)
      works({ context }: ContextClosedEvent) {
        log.push(context.getBean(Ledger));
      }
    }
    const context = await start([Farewell, Ledger], { shutdownTimeout: 5 });
    await context.close();
    await context.publishEvent(new OrderPlaced());

    expect(log).toEqual([expect.any(Ledger)]);
    expect(logged).toEqual([expect.stringContaining('failed: no'), expect.stringContaining('did not finish')]);
  });
});

describe('events published while beans start', () => {
  @Component()
  class Importer {
    constructor(readonly context: ApplicationContext) {
      void context.publishEvent(new OrderPlaced(1));
    }
    @PostConstruct()
    async load() {
      await this.context.publishEvent(new OrderPlaced(2));
      log.push('published');
    }
  }

  it('resolve at once, and are delivered in order before the refreshed event', async () => {
    class Ready {
      @Listener(ContextRefreshedEvent)
      hear() {
        log.push('refreshed');
      }
    }
    await start([Ready, Importer, Ledger]);

    expect(log).toEqual(['published', 1, 2, 'refreshed']);
  });

  it("fail the start with a listener's error", async () => {
    const context = contextOf([Importer]);
    context.addApplicationListener(() => Promise.reject(new Error('refused')));

    await expect(context.refresh()).rejects.toThrow('refused');
  });
});

describe('delivery', () => {
  it('goes to the parent afterwards, never to a child, and before refresh() to the parent alone', async () => {
    const parent = await start([Ledger]);
    const child = contextOf([], { parent });
    child.addApplicationListener((event) => event instanceof OrderPlaced && log.push(`child ${event.id}`));
    await child.publishEvent(new OrderPlaced(1));
    await child.refresh();
    await child.publishEvent(new OrderPlaced(2));
    await parent.publishEvent(new OrderPlaced(3));

    expect(log).toEqual([1, 'child 2', 2, 3]);
  });

  it('is taken over by an ApplicationEventMulticaster bean', async () => {
    class Twice extends ApplicationEventMulticaster {
      multicastEvent(event: object, listeners: readonly ApplicationListener[]) {
        return Promise.all([...listeners, ...listeners].map((listener) => listener.onApplicationEvent(event)));
      }
    }
    await (await start([Ledger, Twice])).publishEvent(new OrderPlaced(5));

    expect(log).toEqual([5, 5]);
  });
});
