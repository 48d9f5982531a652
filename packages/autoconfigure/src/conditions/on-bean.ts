import {
  ApplicationContext,
  type BeanDefinition,
  Conditional,
  type ConditionAnnotation,
  type ConditionContext,
  type ConditionOutcome,
  type ConditionTarget,
  type MethodAnnotation,
  type Token,
  UsageError,
} from '@vernal/boot';
import { describeToken, isToken, withOptionalParentheses } from '@vernal/boot/internal';
import { allMatch, negate } from './outcomes.js';

/** Narrows the beans that a bean condition sees. */
export interface BeanConditionOptions {
  /** Beans of these tokens or names do not count. */
  readonly ignored?: readonly (Token | string)[];
  /** Whose beans count: this context's, its ancestors', or by default those of all. */
  readonly search?: 'all' | 'current' | 'ancestors';
}

/** A condition on tokens and bean names. With no arguments it applies to the type that its `@Bean` method returns. */
export interface BeanConditionDecorator {
  (...keys: (Token | string)[]): ConditionAnnotation;
  (...keysAndOptions: [...(Token | string)[], BeanConditionOptions]): ConditionAnnotation;
}

type Key = Token | string;
type Evaluate = (key: Key, beans: readonly BeanDefinition[]) => ConditionOutcome;

/** Matches where each of the tokens or names has a bean. */
export const ConditionalOnBean = beanDecorator('ConditionalOnBean', presence);

/** Matches where none of the tokens or names has a bean. Use it for a default that any other bean replaces. */
export const ConditionalOnMissingBean = beanDecorator('ConditionalOnMissingBean', (key, beans) =>
  negate(presence(key, beans)),
);

/** Matches where a dependency on the token would get one bean: the only one, the primary one or the only regular one. */
export function ConditionalOnSingleCandidate(token: Token, options: BeanConditionOptions = {}): ConditionAnnotation {
  return beanCondition('ConditionalOnSingleCandidate', [token], options, singleCandidate);
}

function presence(key: Key, beans: readonly BeanDefinition[]): ConditionOutcome {
  const subject = typeof key === 'string' ? `a bean named "${key}"` : describeToken(key);
  if (beans.length > 0) return { matched: true, reason: `${subject} is provided by ${labelsOf(beans)}` };
  return typeof key === 'string'
    ? { matched: false, reason: `no bean is named "${key}"`, remedy: `Declare ${subject}` }
    : { matched: false, reason: `no bean provides ${subject}`, remedy: `Declare a bean that provides ${subject}` };
}

function singleCandidate(key: Key, beans: readonly BeanDefinition[]): ConditionOutcome {
  if (beans.length < 2) return presence(key, beans);
  const primary = beans.filter((bean) => bean.primary);
  const preferred = primary.length > 0 ? primary : beans.filter((bean) => !bean.fallback);
  const { reason } = presence(key, beans);
  return preferred.length === 1
    ? { matched: true, reason: `${reason}, of which ${labelsOf(preferred)} is preferred` }
    : { matched: false, reason: `${reason}, and no single one is preferred`, remedy: 'Make one of them primary' };
}

/** Sorted, so that the text does not depend on the order of registration. */
function labelsOf(beans: readonly BeanDefinition[]): string {
  return beans
    .map(({ label }) => label)
    .sort()
    .join(', ');
}

function beanDecorator(name: string, evaluate: Evaluate): BeanConditionDecorator & MethodAnnotation {
  return withOptionalParentheses((...args: unknown[]) => {
    const options = isPlainObject(args.at(-1)) ? (args.pop() as BeanConditionOptions) : {};
    return beanCondition(name, args as Key[], options, evaluate) as never;
  }, isBareOnMethod) as BeanConditionDecorator & MethodAnnotation;
}

function beanCondition(name: string, keys: Key[], options: BeanConditionOptions, evaluate: Evaluate) {
  const { ignored = [], search = 'all' } = options;
  if ([...keys, ...ignored].some((key) => !isToken(key) && typeof key !== 'string')) {
    throw new UsageError(`@${name} was given something that is not a token or a name. Look for an import cycle.`);
  }
  const keysOn = (target: ConditionTarget): Key[] => (keys.length > 0 ? keys : [returnTypeOf(target, name)]);
  const beansOf = (context: ConditionContext, key: Key): BeanDefinition[] => {
    const unwanted = ignored.flatMap((each) => context.findBeans(each));
    const beans = context.findBeans(key).filter((bean) => !unwanted.includes(bean));
    return search === 'all' ? beans : beans.filter((bean) => isInherited(context, bean) === (search === 'ancestors'));
  };
  return Conditional({
    watches: (target) => [...keysOn(target), ...ignored],
    matches: (context) => allMatch(keysOn(context.target), (key) => evaluate(key, beansOf(context, key))),
  });
}

function returnTypeOf({ method, tokens: [type] }: ConditionTarget, name: string): Token {
  if (method === undefined) throw new UsageError(`@${name} on a class must list the tokens or names to look for.`);
  if (!type) throw new UsageError(`@${name} cannot tell what ${method} makes. Give its type to @Bean.`);
  return type;
}

function isInherited(context: ConditionContext, bean: BeanDefinition): boolean {
  for (let ancestor = context.getInstance(ApplicationContext)?.parent; ancestor; ancestor = ancestor.parent) {
    if (ancestor.beanFactory.getBeanDefinitions().includes(bean)) return true;
  }
  return false;
}

/** Detects use without parentheses: the last argument is then a property descriptor or a decorator context. */
function isBareOnMethod(args: readonly unknown[]): boolean {
  const last = args.at(-1);
  return isPlainObject(last) && ('value' in last || 'addInitializer' in last);
}

function isPlainObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isToken(value);
}
