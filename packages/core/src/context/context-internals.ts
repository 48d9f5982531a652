import { Collector } from '../collect/collector.js';
import { Creator } from '../create/creator.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { BeanFactory } from '../definitions/bean-factory.js';
import type { BeanDefinitionRegistryPostProcessor, BeanFactoryPostProcessor } from '../definitions/callbacks.js';
import { Registry } from '../definitions/registry.js';
import { EventBus } from './events/event-bus.js';
import { noSuchBeanError, ambiguousBeanError, queryFor, preferredCandidates } from '../plan/selection.js';
import { Scopes } from '../create/scopes/scopes.js';
import type { Token } from '../support/token.js';
import { TsyringeBridge } from '../plan/tsyringe/bridge.js';
import type { ApplicationContext } from './application-context.js';
import type { ContextSettings } from './context-options.js';
import { DefaultBeanFactory } from './default-bean-factory.js';
import { LifecycleProcessor } from './lifecycle-processor.js';
import { WorkTracker } from './shutdown/work-tracker.js';
import { StartWatch } from './start-watch.js';

/** The parts of one context, which `refresh()` and `close()` work on. */
export class ContextInternals {
  readonly registry: Registry;
  readonly collector: Collector;
  readonly scopes: Scopes;
  readonly creator: Creator;
  readonly events: EventBus;
  readonly lifecycles: LifecycleProcessor;
  readonly work: WorkTracker;
  readonly watch: StartWatch;
  readonly tsyringe: TsyringeBridge;
  readonly beanFactory: BeanFactory;
  /** The factory post-processors that were added by hand. */
  readonly postProcessors: (BeanFactoryPostProcessor | BeanDefinitionRegistryPostProcessor)[] = [];
  /** Set once definitions can no longer change. */
  isFrozen = false;

  constructor(
    readonly context: ApplicationContext,
    readonly settings: ContextSettings,
    parent: ContextInternals | undefined,
  ) {
    const { choose } = this;
    this.registry = new Registry(parent?.registry);
    this.collector = new Collector(context.environment, this.registry, settings);
    this.scopes = new Scopes(settings, parent?.scopes);
    this.creator = new Creator({ context, settings, scopes: this.scopes, parent: parent?.creator, choose });
    this.work = new WorkTracker(parent?.work);
    this.events = new EventBus(this.work, parent?.events);
    this.watch = new StartWatch(settings, this.creator, this.work);
    this.lifecycles = new LifecycleProcessor(settings, this.watch, this.work);
    this.tsyringe = new TsyringeBridge(this.registry, { choose, instanceOf: this.creator.fetch });
    this.beanFactory = new DefaultBeanFactory(this);
  }

  /** The definition that a lookup gives: this context's own first, then a parent's. */
  readonly choose = (key: Token | string): BeanDefinition => {
    for (let registry: Registry | undefined = this.registry; registry; registry = registry.parent) {
      const local = registry.findLocal(key);
      // Beans that share a name need have nothing else in common, so being primary does not choose between them.
      const found = typeof key === 'string' ? local : preferredCandidates(local, registry);
      if (found.length > 1) throw ambiguousBeanError(queryFor(key), found);
      if (found[0]) return found[0];
    }
    throw noSuchBeanError(queryFor(key), this.registry, this.collector.switchedOff);
  };
}
