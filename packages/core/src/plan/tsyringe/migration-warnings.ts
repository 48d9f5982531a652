import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { builtClassOf } from '../../definitions/define.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { describeToken } from '../../support/token.js';
import type { DependencyKey } from '../fallback-resolver.js';
import { type BeanSource, childContainers } from './child-container.js';
import { type ContainerInternals, interceptedTokensOf, internalsOf, type Registration } from './internals.js';
import type { RootRegistrations } from './root-registrations.js';

/** For the prototype of each loaded copy's containers, the contexts to tell when it constructs a class. */
const observers = new WeakMap<object, Set<WeakRef<MigrationWarnings>>>();

/** Warns where moving a class from tsyringe to the context has dropped or doubled something. */
export class MigrationWarnings {
  constructor(
    private readonly registrations: RootRegistrations,
    private readonly beans: BeanSource,
    private readonly warnings: StartupWarnings,
  ) {}

  /** Checks the root container, and watches it until the context closes. `builtHere` was resolved with these beans. */
  start(builtHere: Pick<WeakSet<Registration>, 'has'>): void {
    const { root } = this.registrations;
    for (const [token, registrations] of internalsOf(root)._registry._registryMap) {
      const built = registrations.filter((each) => each.instance !== undefined && !builtHere.has(each));
      for (const registration of built) this.#checkSingleton(token, registration);
    }
    for (const token of interceptedTokensOf(root)) {
      const [bean] = this.registrations.beansFor(token);
      if (bean) this.checkInterceptors(token as DependencyKey, bean);
    }
    this.#observe(Object.getPrototypeOf(root) as ContainerInternals);
  }

  /** Call it when a bean is injected for a token without asking tsyringe. */
  checkInterceptors(token: DependencyKey, bean: BeanDefinition): void {
    if (!interceptedTokensOf(this.registrations.root).includes(token)) return;
    this.#add(
      'TSYRINGE_CALLBACK',
      bean,
      `tsyringe's beforeResolution or afterResolution callback for ${describeToken(token)} is not called when ` +
        `the bean ${bean.label} is injected.`,
      'Move its code to a @PostConstruct() method of the bean, and remove the callback.',
    );
  }

  /** Call it when `beans` are used for a single dependency, although the root has a registration for its token. */
  checkHiddenRegistration(token: DependencyKey, beans: readonly BeanDefinition[], dependent: BeanDefinition): void {
    const registration = this.registrations.of(token).at(-1)!;
    // A factory on either side may return the other side's object.
    if (registration.provider.useFactory || !beans.every(builtClassOf)) return;
    if (beans.includes(this.registrations.beanBehind(registration)!)) return;
    const name = describeToken(token);
    this.#add(
      'TSYRINGE_HIDDEN',
      dependent,
      `${dependent.label} receives a bean for ${name}, and not what tsyringe's root container has registered for it.`,
      `Remove the root's registration of ${name}, or make its class a bean with primary: true.`,
    );
  }

  #checkSingleton(token: unknown, registration: Registration): void {
    const own = this.registrations.beanOfClass(registration.provider.useClass);
    const beans = own ? [own] : this.registrations.beansUsedBy([registration], token);
    for (const bean of beans.filter((each) => this.#isSharedHere(each))) {
      const singleton = describeToken(token as DependencyKey);
      this.#add(
        'TSYRINGE_DUPLICATE',
        bean,
        `tsyringe built its singleton ${singleton} before this context started, ` +
          `so it ${own ? 'is' : 'holds'} a second instance of the bean ${bean.label}.`,
        `Resolve ${singleton} from context.container after the start. Between tests, call container.clearInstances().`,
      );
    }
  }

  /** The root container, and so every `@autoInjectable` class, constructs a bean's class without knowing the bean. */
  #observe(prototype: ContainerInternals): void {
    let contexts = observers.get(prototype);
    if (!contexts) {
      observers.set(prototype, (contexts = new Set()));
      const { construct } = prototype;
      prototype.construct = function (type, context) {
        if (!childContainers.has(this))
          for (const each of MigrationWarnings.#openObservers(prototype)) each.#checkConstruction(type);
        return construct.call(this, type, context);
      };
    }
    MigrationWarnings.#openObservers(prototype);
    contexts.add(new WeakRef(this));
  }

  /** The observers whose context is still open. It removes the others. */
  static #openObservers(prototype: object): MigrationWarnings[] {
    const contexts = observers.get(prototype)!;
    for (const each of contexts) if (each.deref()?.beans.isClosed() ?? true) contexts.delete(each);
    return [...contexts].flatMap((each) => each.deref() ?? []);
  }

  #checkConstruction(type: unknown): void {
    const bean = this.registrations.beanOfClass(type);
    if (!bean || !this.#isSharedHere(bean)) return;
    const { label } = bean;
    this.#add(
      'TSYRINGE_DUPLICATE',
      bean,
      `tsyringe is building a second instance of the bean ${label}, because its root container does not know beans.`,
      'Resolve from context.container. For an @autoInjectable class, register the bean in the root: ' +
        `container.register(${label}, { useFactory: () => context.getBean(${label}) }).`,
    );
  }

  #isSharedHere(bean: BeanDefinition): boolean {
    const isLocal = this.registrations.registry.definitions.has(bean);
    return isLocal && bean.scope !== 'prototype' && builtClassOf(bean) !== undefined;
  }

  #add(code: string, { label, position }: BeanDefinition, message: string, fix: string): void {
    this.warnings.add({ code, message, fix, position, label });
  }
}
