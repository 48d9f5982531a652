import { Collector } from '../collect/collector.js';
import { BeanCreator } from '../create/bean-creator.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { BeanDefinitionRegistryPostProcessor, BeanFactoryPostProcessor } from '../definitions/callbacks.js';
import { Registry } from '../definitions/registry.js';
import { AnnotationPlanner } from '../plan/annotations/annotation-planner.js';
import { EventBus } from './events/event-bus.js';
import { noSuchBeanError, ambiguousBeanError, queryFor, preferredCandidates } from '../plan/selection.js';
import { ScopeRegistry } from '../create/scopes/scope-registry.js';
import type { Token } from '../support/token.js';
import { TsyringeBridge } from '../plan/tsyringe/bridge.js';
import type { Environment } from '../environment/environment.js';
import type { ContextSettings } from './context-settings.js';
import { DefaultBeanFactory } from './default-bean-factory.js';
import { LifecycleProcessor } from './lifecycle-processor.js';
import { WorkTracker } from './shutdown/work-tracker.js';
import { StartupMonitor } from './startup/startup-monitor.js';

/** Constructs and connects the components of one context. Each step of `refresh()` and `close()` takes only those it needs. */
export class ContextInternals {
  readonly registry: Registry;
  readonly collector: Collector;
  readonly scopes: ScopeRegistry;
  readonly annotations: AnnotationPlanner;
  readonly creator: BeanCreator;
  readonly events: EventBus;
  readonly lifecycleProcessor: LifecycleProcessor;
  readonly work: WorkTracker;
  readonly monitor: StartupMonitor;
  readonly tsyringe: TsyringeBridge;
  readonly beanFactory: DefaultBeanFactory;
  /** The factory post-processors that are not beans. */
  readonly postProcessors: (BeanFactoryPostProcessor | BeanDefinitionRegistryPostProcessor)[] = [];

  constructor(
    applicationContext: object,
    readonly environment: Environment,
    readonly settings: ContextSettings,
    parent: ContextInternals | undefined,
  ) {
    const { selectDefinition } = this;
    this.registry = new Registry(parent?.registry);
    this.collector = new Collector(environment, this.registry, settings);
    this.scopes = new ScopeRegistry(settings, parent?.scopes);
    this.annotations = new AnnotationPlanner(this.registry, environment);
    this.creator = new BeanCreator({
      applicationContext,
      environment,
      settings,
      scopes: this.scopes,
      annotations: this.annotations,
      parent: parent?.creator,
      selectDefinition,
    });
    this.work = new WorkTracker(parent?.work);
    this.events = new EventBus(this.work, parent?.events);
    this.monitor = new StartupMonitor(settings, this.creator, this.work);
    this.lifecycleProcessor = new LifecycleProcessor(settings, this.monitor, this.work);
    this.tsyringe = new TsyringeBridge(
      this.registry,
      { choose: selectDefinition, instanceOf: this.creator.getBean, isClosed: () => this.creator.state === 'closed' },
      settings.warnings,
    );
    this.beanFactory = new DefaultBeanFactory(this);
  }

  /** The definition that a lookup selects: this context's own first, then a parent's. */
  readonly selectDefinition = (key: Token | string): BeanDefinition => {
    for (let registry: Registry | undefined = this.registry; registry; registry = registry.parent) {
      const local = registry.findLocal(key);
      // Beans that share a name may have unrelated types, so `primary` does not choose between them.
      const found = typeof key === 'string' ? local : preferredCandidates(key, local, registry);
      if (found.length > 1) throw ambiguousBeanError(queryFor(key), found);
      if (found[0]) return found[0];
    }
    throw noSuchBeanError(queryFor(key), this.registry, this.collector.switchedOff);
  };
}
