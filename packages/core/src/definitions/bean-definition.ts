import type { Environment } from '../environment/environment.js';
import type { SourceOrigin } from '../metadata/call-stack.js';
import type { SourcePosition } from '../support/diagnostics/source-position.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { MemberDeclaration } from './declarations/declaration.js';
import type { Dependency } from './dependency.js';
import type { Class, Token } from '../support/token.js';

/** The options of `@Component`. */
export interface ComponentOptions {
  /** Replaces the default name; further names are aliases. Two beans cannot share a name that is given here. */
  name?: string | readonly string[];
  /** `singleton` (the default), `prototype`, `request`, or a scope that you have registered. */
  scope?: 'singleton' | 'prototype' | 'request' | (string & {});
  /** Creates the bean when it is first needed. Its dependencies are still checked at start-up. */
  lazy?: boolean;
  /** Preferred when several beans match one dependency. */
  primary?: boolean;
  /** Used only when no other bean matches a dependency. */
  fallback?: boolean;
  /** Further tokens that match the bean, such as those of the interfaces it implements. */
  provides?: readonly Token[];
  /** The arguments of the constructor or method, complete and in order, in place of emitted types. */
  inject?: readonly Dependency[];
  /** Beans, by token or name, that start before this one and stop after it, although they are not injected. */
  dependsOn?: Token | string | readonly (Token | string)[];
}

/** The options of `@Bean`. */
export interface BeanOptions extends ComponentOptions {
  /** A method of the bean to call after its other init hooks. */
  initMethod?: string;
  /** A method of the bean to call on destruction. The default is `close`, else `shutdown`; `''` is none. */
  destroyMethod?: string;
}

/** What a {@link SettingsReader} also receives while the beans are planned. */
export interface SettingsPlanning {
  /** The context's definitions, to find the settings that nothing reads. */
  readonly definitions: Iterable<BeanDefinition>;
  readonly warnings: StartupWarnings;
  /** Receives asynchronous validation, which rejects with the problems. No bean is created before it has ended. */
  readonly defer: (validation: Promise<void>) => void;
}

/** Creates an instance of a class from settings, and throws if they are invalid. */
export type SettingsReader = (type: Class, environment: Environment, planning?: SettingsPlanning) => object;

/** How a bean is created. */
export type Recipe =
  | { readonly kind: 'class'; readonly type: Class }
  | { readonly kind: 'settings'; readonly type: Class; readonly read: SettingsReader }
  | {
      readonly kind: 'method';
      readonly owner: BeanDefinition;
      readonly host: Class;
      readonly member: MemberDeclaration;
    }
  | { readonly kind: 'factory'; readonly create: (...args: never[]) => unknown }
  /** The object that a `FactoryBean` creates. The factory initialises and destroys it. */
  | { readonly kind: 'product'; readonly factory: BeanDefinition }
  /** An object from a fallback resolver, such as tsyringe's root container. The context does not destroy it. */
  | { readonly kind: 'foreign'; readonly resolve: () => unknown; readonly uses: readonly BeanDefinition[] }
  | { readonly kind: 'instance'; readonly value: unknown };

/** Describes one bean before it exists. A factory post-processor may change any field that is not read-only. */
export class BeanDefinition {
  /** The given name, else that of the class with a lower-case first letter, or of the method or token. */
  readonly name: string;
  /** Further names of the bean. */
  readonly aliases: readonly string[];
  /** The bean's own class or token. */
  readonly type: Token | undefined;
  /** How messages refer to the bean: `OrderService`, or `MailConfiguration.mailer`. */
  readonly label: string;
  /** `singleton`, `prototype`, `request`, or a scope that has been registered. */
  scope: string;
  /** Left `undefined`, the context's `lazyInitialization` decides. */
  lazy: boolean | undefined;
  /** Preferred when several beans match one dependency. */
  primary: boolean;
  /** Used only when no other bean matches a dependency. */
  fallback: boolean;
  /** Further tokens that match the bean. */
  provides: readonly Token[];
  /** The arguments of the constructor or method. Left `undefined`, decorators and emitted types decide. */
  inject: readonly Dependency[] | undefined;
  /** Beans that start before this one and stop after it, although they are not injected. */
  dependsOn: readonly (Token | string)[];
  /** A method of the bean to call after its other init hooks. */
  initMethod: string | undefined;
  /** A method of the bean to call on destruction. `''` is none. */
  destroyMethod: string | undefined;
  /** Overrides the order of the instance. */
  order: number | undefined;
  /** Makes it a lifecycle bean, as `@Lifecycle` does. */
  phase: number | undefined;

  /** @internal */
  recipe: Recipe;
  /** @internal Whether the name is explicit. Only explicit names must be unique. */
  readonly isNameGiven: boolean;
  /** @internal */
  origin: SourceOrigin | undefined;
  /** @internal The tokens that it has only because `@vernal/compiler` read its `implements` or its return type. */
  implemented: readonly Token[] | undefined;
  /** @internal For an override, the class of the bean that it replaces. */
  overriddenClass: Class | undefined;
  /** @internal Whether it is bound from settings that are required only if the bean is used. */
  hasOptionalSettings: boolean | undefined;

  /** @internal */
  constructor(recipe: Recipe, type: Token | undefined, label: string, defaultName: string, options: BeanOptions) {
    const { name, dependsOn } = options;
    const names = name === undefined ? NONE : [name].flat();
    this.recipe = recipe;
    this.type = type;
    this.label = label;
    this.name = names[0] ?? defaultName;
    this.aliases = names.length > 1 ? names.slice(1) : NONE;
    this.isNameGiven = names.length > 0;
    this.scope = options.scope ?? 'singleton';
    this.lazy = options.lazy;
    this.primary = options.primary ?? false;
    this.fallback = options.fallback ?? false;
    this.provides = options.provides ?? NONE;
    this.inject = options.inject;
    this.dependsOn = dependsOn === undefined ? NONE : [dependsOn].flat();
    this.initMethod = options.initMethod;
    this.destroyMethod = options.destroyMethod;
  }

  /** Where the bean is declared, in the file that was run. */
  get position(): SourcePosition | undefined {
    return this.origin?.position;
  }
}

const NONE: readonly never[] = [];
