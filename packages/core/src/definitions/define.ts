import { referTo } from './errors/bean-reference.js';
import { InvalidDefinitionError } from './errors/wiring-errors.js';
import { declarationOf, type MemberDeclaration } from './declarations/declaration.js';
import { mergedMetadataOf } from './declarations/merged-metadata.js';
import {
  checkKey,
  type Class,
  classOf,
  describeToken,
  isToken,
  lineageOf,
  prototypeOf,
  superclassOf,
  type Token,
} from '../support/token.js';
import { BeanDefinition, type BeanOptions, type Recipe, type SettingsReader } from './bean-definition.js';
import { type FactoryBean, isFactoryBeanClass } from './callbacks.js';
import { erasureOf } from './erasure.js';
import { beanTypeOf } from './compiled-wiring.js';

/** The definition of a class, from its decorators and any options that are given on top. */
export function defineClass(type: Class, extra?: BeanOptions): BeanDefinition {
  const declaration = declarationOf(type);
  const options = extra ? { ...declaration?.bean, ...extra } : (declaration?.bean ?? {});
  const read = declaration?.readSettings ?? (options.inject?.length ? undefined : inheritedSettingsReader(type));
  const recipe: Recipe = read ? { kind: 'settings', type, read } : { kind: 'class', type };
  const written = declaration?.original ?? type;
  const definition = new BeanDefinition(recipe, type, describeToken(written), defaultNameOf(written), options);
  definition.origin = declaration?.origin;
  // `provides` corresponds to `implements`, so a subclass inherits it.
  for (let base = superclassOf(type); base; base = superclassOf(base)) {
    const inherited = declarationOf(base)?.bean?.provides;
    if (inherited) definition.provides = [...definition.provides, ...inherited];
  }
  return definition;
}

/** A subclass of a class that is bound from settings is bound too, unless its constructor takes parameters. */
function inheritedSettingsReader(type: Class): SettingsReader | undefined {
  const base = superclassOf(type);
  const read = base && (declarationOf(base)?.readSettings ?? inheritedSettingsReader(base));
  if (!read || type.length > 0 || declarationOf(type)?.parameters) return undefined;
  // `length` does not count a parameter that has a default value.
  return /\bconstructor\s*\(\s*[^\s).]/.test(Function.prototype.toString.call(type)) ? undefined : read;
}

/** The definition of a `@Bean` method. Its type is `undefined` if none is given or emitted. */
export function defineMethod(owner: BeanDefinition, host: Class, member: MemberDeclaration): BeanDefinition {
  const type = member.beanType ?? resultTypeOf(member);
  const name = String(member.name);
  const recipe: Recipe = { kind: 'method', owner, host, member };
  const definition = new BeanDefinition(recipe, type, `${describeToken(host)}.${name}`, name, member.bean ?? {});
  definition.origin = member.origin;
  definition.order = member.order;
  definition.phase = member.phase;
  return definition;
}

function resultTypeOf(member: MemberDeclaration): Token | undefined {
  const { compiled } = member;
  if (compiled) return [beanTypeOf(compiled.type)].find(isToken);
  const emitted = member.emitted('design:returntype');
  const erasure = erasureOf(emitted);
  return !erasure || erasure === 'primitive' || erasure === 'array' ? (emitted as Class) : undefined;
}

/** The definition of a bean that is registered under a token or a name. */
export function defineFor(key: Token | string, recipe: Recipe, options: BeanOptions = {}): BeanDefinition {
  checkKey(key);
  if (isToken(key)) return new BeanDefinition(recipe, key, describeToken(key), defaultNameOf(key), options);
  const type = recipe.kind === 'instance' ? classOf(recipe.value) : undefined;
  return new BeanDefinition(recipe, type === Object ? undefined : type, key, key, { name: key, ...options });
}

/** The definitions to register: this one or, for a `FactoryBean`, the factory and then its product. */
export function withProduct(definition: BeanDefinition): BeanDefinition[] {
  const { type } = definition;
  if (!isFactoryBeanClass(type)) return [definition];
  const { name, label, recipe, isNameGiven, scope, lazy, primary, fallback, provides } = definition;
  const { inject, dependsOn, initMethod, destroyMethod } = definition;
  const factory = new BeanDefinition(recipe, type, label, `&${name}`, {
    name: isNameGiven ? `&${name}` : undefined,
    ...{ scope, lazy, inject, dependsOn, initMethod, destroyMethod },
  });
  const { objectType, isShared } = inspectFactoryBean(definition, type);
  const product = new BeanDefinition({ kind: 'product', factory }, objectType, `${label}.getObject`, name, {
    name: isNameGiven ? [name, ...definition.aliases] : undefined,
    scope: isShared ? scope : 'prototype',
    ...{ lazy, primary, fallback, provides },
  });
  factory.origin = product.origin = definition.origin;
  factory.phase = definition.phase;
  product.order = definition.order;
  return [factory, product];
}

/** Every token that matches a bean. */
export function tokensOf(definition: BeanDefinition): Token[] {
  const { implemented } = definition;
  const tokens = declaredTokensOf(definition);
  return implemented?.length ? [...new Set([...tokens, ...implemented.flatMap(withAncestors)])] : tokens;
}

/** A bean's type and what it provides, each with its superclasses. */
export function declaredTokensOf({ type, provides }: BeanDefinition): Token[] {
  const tokens = type === undefined ? [] : withAncestors(type);
  return provides.length === 0 ? tokens : [...new Set([...tokens, ...provides.flatMap(withAncestors)])];
}

/** The class of a bean, as far as it is known before the bean exists. */
export function declaredClassOf(definition: BeanDefinition): Class | undefined {
  const { type, recipe } = definition;
  if (recipe.kind === 'instance') return classOf(recipe.value);
  return recipe.kind === 'class' ? recipe.type : typeof type === 'function' ? type : undefined;
}

/** The prototype or instance that shows which methods a bean will have. */
export function methodHolderOf(definition: BeanDefinition): unknown {
  if (definition.recipe.kind === 'instance') return definition.recipe.value;
  const type = declaredClassOf(definition);
  return type && prototypeOf(type);
}

/** The order that decorators give a bean, if any. */
export function declaredOrderOf(definition: BeanDefinition): number | undefined {
  return definition.order ?? mergedMetadataOf(declaredClassOf(definition)).order;
}

/** Calls the methods on the prototype, because planning happens before any factory exists. */
function inspectFactoryBean(
  definition: BeanDefinition,
  type: Class<FactoryBean>,
): { objectType: Token; isShared: boolean } {
  const prototype = type.prototype as FactoryBean;
  let cause: unknown;
  try {
    const objectType = prototype.getObjectType();
    if (isToken(objectType)) return { objectType, isShared: prototype.isSingleton() };
  } catch (error) {
    cause = error;
  }
  const problem = 'is a FactoryBean, so its getObjectType() must give a class or a token without using any field.';
  throw new InvalidDefinitionError(referTo(definition), problem, { cause });
}

function withAncestors(token: Token): Token[] {
  return typeof token === 'function' ? lineageOf(token) : [token];
}

function defaultNameOf(token: Token): string {
  const label = describeToken(token);
  return label.charAt(0).toLowerCase() + label.slice(1);
}

/** The class that the container itself constructs for a definition, if it does. */
export function builtClassOf(definition: BeanDefinition): Class | undefined {
  const { recipe } = definition;
  return recipe.kind === 'class' ? recipe.type : undefined;
}
