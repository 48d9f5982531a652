import { withArticle } from '../../support/errors/article.js';
import type { ConditionOutcome } from '../conditions/condition.js';
import { describeToken, type Token } from '../../support/token.js';
import { describePosition } from '../../support/diagnostics/source-position.js';
import { type BeanReference, chain, type InjectionSite, describeBean } from './bean-reference.js';
import { messageOf, VernalError } from '../../support/errors/vernal-error.js';

/** What was looked for: a token, a name, or both. */
export interface BeanQuery {
  readonly token?: Token;
  readonly name?: string;
}

/** A class or `@Bean` method that would have provided a missing bean, with the condition that removed it. */
export interface SwitchedOffBean {
  readonly bean: BeanReference;
  /** The label of the class or method whose condition did not match: the bean itself, or what declares it. */
  readonly conditionOn: string;
  readonly outcome: ConditionOutcome;
}

/** `a Mailer`, `an Archive named "old"`, or `a bean named "old"`. */
export function describeQuery({ token, name }: BeanQuery): string {
  const wanted = withArticle(token ? describeToken(token) : 'bean');
  return name === undefined ? wanted : `${wanted} named "${name}"`;
}

/** Describes a request: `OrderService needs a Mailer (constructor parameter 2)`. */
export function describeRequest(query: BeanQuery, site: InjectionSite | undefined): string {
  const wanted = describeQuery(query);
  return site ? `${site.bean.label} needs ${wanted} (${site.point})` : `The context was asked for ${wanted}`;
}

function describeSite(site: InjectionSite | undefined): string[] {
  const position = site?.bean.position;
  return [
    ...(site && site.path.length > 1 ? [`Needed by ${chain(site.path)}.`] : []),
    ...(position ? [`See ${describePosition(position)}.`] : []),
  ];
}

/** No bean matches a required dependency or a lookup. */
export class NoSuchBeanError extends VernalError {
  override readonly name = 'NoSuchBeanError';
  readonly code = 'NO_SUCH_BEAN';

  constructor(
    readonly query: BeanQuery,
    /** Absent for a lookup. */
    readonly site: InjectionSite | undefined,
    /** The beans that would match, but that a condition switched off. */
    readonly switchedOff: readonly SwitchedOffBean[],
    /** Beans whose name or type is close to what was asked for. */
    readonly nearMatches: readonly BeanReference[],
  ) {
    super(
      [
        `${describeRequest(query, site)}, and no bean provides one.`,
        ...switchedOff.map(({ conditionOn, outcome }) => `${conditionOn} would provide it, but ${outcome.reason}.`),
        ...nearMatches.map((bean) => `A near match is "${bean.name}", ${describeBean(bean)}.`),
        ...describeSite(site),
      ].join(' '),
    );
  }
}

/** Several beans match a dependency or a lookup, and none is preferred. */
export class AmbiguousBeanError extends VernalError {
  override readonly name = 'AmbiguousBeanError';
  readonly code = 'AMBIGUOUS_BEAN';

  constructor(
    readonly query: BeanQuery,
    /** Absent for a lookup. */
    readonly site: InjectionSite | undefined,
    /** The beans that match equally. */
    readonly candidates: readonly BeanReference[],
    /** Whether the candidates are all marked primary. */
    readonly arePrimary: boolean,
  ) {
    const list = candidates.map((bean) => `"${bean.name}", ${describeBean(bean)}`).join('; ');
    const count = `${candidates.length} ${arePrimary ? 'primary beans' : 'beans'}`;
    super([`${describeRequest(query, site)}, and ${count} provide one: ${list}.`, ...describeSite(site)].join(' '));
  }
}

/** Beans depend on each other in a cycle. */
export class CircularDependencyError extends VernalError {
  override readonly name = 'CircularDependencyError';
  readonly code = 'CIRCULAR_DEPENDENCY';

  constructor(
    /** Each bean needs the next through its `point`, and the last needs the first. */
    readonly cycle: readonly { readonly bean: BeanReference; readonly point: string }[],
    /** How to break this cycle. */
    readonly advice = 'Break it with lazy() or provider().',
  ) {
    const labels = cycle.map(({ bean }) => bean.label);
    super(`Beans need each other in a cycle: ${[...labels, labels[0]].join(' -> ')}. ${advice}`);
  }
}

/** Why an emitted type cannot identify a bean. */
export type ErasureCause =
  'no-metadata' | 'undefined' | 'object' | 'function' | 'primitive' | 'array' | 'promise' | 'unresolved';

const ERASURES: Record<ErasureCause, string> = {
  'no-metadata':
    'no type was emitted for it. Either the class has no decorator, or the compiler emits no types, as with ' +
    'esbuild, tsx, standard decorators, or without emitDecoratorMetadata',
  undefined: 'it is undefined at run time, which usually means an import cycle between files',
  object:
    'it was emitted as Object, which means an interface, a union, no annotation, an `import type`, or an import cycle',
  function: 'it was emitted as Function, which means a function type, or a class imported with `import type`',
  primitive: 'it is a primitive, which names no bean',
  array: 'it is an array, whose element type is not emitted',
  promise: 'it is a promise, whose result type is not emitted',
  unresolved: 'the compiler cannot follow it to a class or an interface',
};

const NO_RETURN_TYPE = 'the method declares no return type, or an import cycle has left it undefined';

const FIXES: Partial<Record<ErasureCause, string>> = {
  undefined: 'Break the import cycle, or use lazy(() => TheClass).',
  primitive: "Use @Value('${key}') for a setting, or @Inject with a token.",
  array: 'Use @Inject(all(TheType)).',
};

/** The type of a parameter, a field or a `@Bean` method's result is not available at run time. */
export class ErasedTypeError extends VernalError {
  override readonly name = 'ErasedTypeError';
  readonly code = 'ERASED_TYPE';

  constructor(
    /** Its `point` is `result` for what a `@Bean` method returns. */
    readonly site: InjectionSite,
    readonly erasure: ErasureCause,
    /** What `@vernal/compiler` found, where the cause is `unresolved`. */
    readonly reason?: string,
  ) {
    const fix =
      site.point === 'result'
        ? 'Name it: @Bean(TheType).'
        : (FIXES[erasure] ?? 'Name the class or token in `inject: [...]` or with @Inject.');
    const why = reason ?? (site.point === 'result' && erasure === 'undefined' ? NO_RETURN_TYPE : ERASURES[erasure]);
    const problem = `The type of ${site.bean.label}'s ${site.point} is unknown: ${why}.`;
    super([problem, fix, ...describeSite(site)].join(' '));
  }
}

/** Several definitions have the same explicit name. */
export class DuplicateBeanNameError extends VernalError {
  override readonly name = 'DuplicateBeanNameError';
  readonly code = 'DUPLICATE_BEAN_NAME';

  constructor(
    readonly beanName: string,
    /** The beans that were given the name. */
    readonly claimants: readonly BeanReference[],
  ) {
    super(`The name "${beanName}" is claimed by ${claimants.map(describeBean).join(' and by ')}.`);
  }
}

/** A setting that a bean asks for with `@Value` or `value()` is missing or wrong. `cause` holds the key and origin. */
export class SettingInjectionError extends VernalError {
  override readonly name = 'SettingInjectionError';
  readonly code = 'SETTING_INJECTION';

  constructor(
    readonly site: InjectionSite,
    cause: unknown,
  ) {
    super(`${describeBean(site.bean)} cannot get the setting for its ${site.point}: ${messageOf(cause)}`, { cause });
  }
}

/** A definition is invalid: it has an unknown scope, for example, or is a lifecycle bean that is not a singleton. */
export class InvalidDefinitionError extends VernalError {
  override readonly name = 'InvalidDefinitionError';
  readonly code = 'INVALID_DEFINITION';

  constructor(
    readonly bean: BeanReference,
    /** What is wrong, as the rest of a sentence that starts with the bean. */
    readonly reason: string,
    options?: ErrorOptions,
  ) {
    super(`${describeBean(bean)} ${reason}`, options);
  }
}
