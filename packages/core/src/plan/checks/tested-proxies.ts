import type { BeanDefinition } from '../../definitions/bean-definition.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { allTokenLists, type SourceToken, tokenize } from '../../support/source/tokenizer.js';
import { type Class, isClassSyntax, lineageOf } from '../../support/token.js';
import { DependencyForm } from '../../definitions/dependency.js';
import { type DependencyDescriptor, dependencyDescriptorsOf } from '../dependency-descriptors.js';
import { hasDefaultValue, parametersOf } from '../parameters.js';
import type { Injection, Plan } from '../planned-bean.js';

type Tokens = readonly SourceToken[];

/** What follows a value that is tested for being there. */
const TEST_AFTER = /^(\?|\?\.|\?\?|&&|\|\|)$/;
const COMPARISON = /^[!=]==?$/;
const EMPTY_VALUE = /^(null|undefined|void|false|true)$/;

/**
 * Warns where a bean tests the proxy of a scoped value that a factory makes, as in `if (this.#user)`. No trap of a proxy
 * sees such a test, and only an ordinary field can be made to give the value itself.
 */
export function warnOfTestedProxies(plan: Plan, warnings: StartupWarnings): void {
  plan.forEach(({ definition, injections }) => {
    for (const injection of injections) {
      const scoped = scopedValueOf(injection);
      const descriptor = scoped && dependencyDescriptorsOf(definition).find(({ point }) => point === injection.point);
      const tested = descriptor && !isOptional(descriptor) && testedNameOf(definition, descriptor);
      if (!tested) continue;
      const { label, position } = definition;
      warnings.add({
        code: 'PROXY_OF_PRIMITIVE',
        message: `${label} tests ${tested}, which is a proxy of the ${scoped.scope}-scoped ${scoped.label}, and so is never null or falsy.`,
        fix: 'Inject it with provider(), and call that function each time the value is needed.',
        position,
        label,
      });
    }
  });
}

function scopedValueOf({ dependency }: Injection): BeanDefinition | undefined {
  if (dependency.kind !== 'proxy' || dependency.of.kind !== 'bean') return undefined;
  const { definition } = dependency.of;
  const { scope, recipe } = definition;
  return scope === 'singleton' || scope === 'prototype' || recipe.kind === 'class' ? undefined : definition;
}

/** The test of an optional dependency may only ask whether the bean is declared. */
function isOptional({ spec, callable, point }: DependencyDescriptor): boolean {
  if (spec instanceof DependencyForm && spec.request.kind === 'optional') return true;
  return callable !== undefined && hasDefaultValue(callable, point as number);
}

/** The parameter or `#private` field that holds the dependency and is tested, if there is one. */
function testedNameOf({ recipe }: BeanDefinition, { point, callable }: DependencyDescriptor): string | undefined {
  if (typeof point === 'object') {
    if (!point.isPrivate || recipe.kind !== 'class') return undefined;
    const field = String(point.name);
    return lineageOf(recipe.type).some((type) => isTested(field, tokensOf(type))) ? field : undefined;
  }
  const parameter = callable && parametersOf(callable)[point as number]?.name;
  if (!parameter) return undefined;
  if (!isClassSyntax(callable)) return isTested(parameter, tokensOf(callable)) ? parameter : undefined;

  for (const type of lineageOf(callable as Class)) {
    const members = tokensOf(type).at(-1)!.children;
    const start = members.findIndex(({ text }, index) => text === 'constructor' && members[index + 1]?.text === '(');
    const body = members[start + 2]?.children;
    if (start < 0 || !body || !members[start + 1]!.children.some(({ text }) => text === parameter)) continue;
    if (isTested(parameter, body)) return parameter;
    return privateFieldsSetTo(parameter, body).find((field) => isTested(field, members));
  }
  return undefined;
}

/** esbuild compiles the `#private` fields of a decorated class to calls of helpers, which are changed back here. */
function tokensOf(callable: unknown): Tokens {
  const source = Function.prototype.toString
    .call(callable)
    .replace(/__privateGet\(this, ?_([\w$]+)\)/g, 'this.#$1')
    .replace(/__privateSet\(this, ?_([\w$]+), ?([\w$]+)\)/g, 'this.#$1 = $2');
  return tokenize(source);
}

function privateFieldsSetTo(parameter: string, body: Tokens): string[] {
  const isSet = (index: number): boolean =>
    body[index + 1]?.text === '=' && body[index + 2]?.text === parameter && /^[;,]?$/.test(body[index + 3]?.text ?? '');
  return body.filter(({ text }, index) => text.startsWith('#') && isSet(index)).map(({ text }) => text);
}

function isTested(name: string, tokens: Tokens): boolean {
  // For a `#private` name, the expression begins at the `this.` before it.
  const length = name.startsWith('#') ? 3 : 1;
  return allTokenLists(tokens).some((list) =>
    list.some(({ text, children }, index) => {
      const [before = '', next = '', afterNext = ''] = [-length, 1, 2].map((offset) => list[index + offset]?.text);
      if (text === '(' && list[index - 1]?.text === 'if')
        return children.length === length && children.at(-1)!.text === name;
      if (text !== name || before.endsWith('.')) return false;
      if (before === '!' && !/^[.([]$/.test(next)) return true;
      return TEST_AFTER.test(next) || (COMPARISON.test(next) && EMPTY_VALUE.test(afterNext));
    }),
  );
}
