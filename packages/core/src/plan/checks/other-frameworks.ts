import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { declarationOf } from '../../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../../definitions/declarations/merged-metadata.js';
import { declaredClassOf } from '../../definitions/define.js';
import { isBundled } from '../../metadata/bundled.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { type Class, lineageOf, prototypeOf } from '../../support/token.js';

interface Hook {
  readonly method: string;
  readonly framework: string;
  readonly kind: 'init' | 'destroy';
}

/** A decorator that is recognised by the key of the metadata that it writes. */
interface Decorator {
  readonly key: string;
  readonly name: string;
  readonly replacement: string;
}

const HOOKS: readonly Hook[] = [
  { method: 'onModuleInit', framework: 'NestJS', kind: 'init' },
  { method: 'onApplicationBootstrap', framework: 'NestJS', kind: 'init' },
  { method: 'onModuleDestroy', framework: 'NestJS', kind: 'destroy' },
  { method: 'beforeApplicationShutdown', framework: 'NestJS', kind: 'destroy' },
  { method: 'onApplicationShutdown', framework: 'NestJS', kind: 'destroy' },
];
const DISPOSE: Hook = { method: 'dispose', framework: 'tsyringe', kind: 'destroy' };

const COMPONENT_DECORATORS: readonly Decorator[] = [
  { key: '__injectable__', name: "NestJS's @Injectable", replacement: '@Component()' },
  { key: '__controller__', name: "NestJS's @Controller", replacement: '@Component()' },
  { key: 'inversify:paramtypes', name: "Inversify's @injectable", replacement: '@Component()' },
];
const PARAMETER_DECORATORS: readonly Decorator[] = [
  { key: 'self:paramtypes', name: "NestJS's @Inject", replacement: '@Inject' },
  { key: 'inversify:tagged', name: "Inversify's @inject", replacement: '@Inject' },
];
const FIELD_DECORATORS: readonly Decorator[] = [
  { key: 'self:properties_metadata', name: "NestJS's @Inject", replacement: '@Inject' },
  { key: 'inversify:tagged_props', name: "Inversify's @inject", replacement: '@Inject' },
];
const INIT_DECORATORS: readonly Decorator[] = [
  { key: 'post_construct', name: "Inversify's @postConstruct", replacement: '@PostConstruct()' },
];
const DESTROY_DECORATORS: readonly Decorator[] = [
  { key: 'pre_destroy', name: "Inversify's @preDestroy", replacement: '@PreDestroy()' },
];
/** These write their metadata on the method's function. */
const METHOD_DECORATORS: readonly Decorator[] = [
  { key: 'EVENT_LISTENER_METADATA', name: "NestJS's @OnEvent", replacement: '@Listener' },
  { key: 'SCHEDULER_TYPE', name: "NestJS's @Cron, @Interval or @Timeout", replacement: '@Scheduled' },
];

/** Warns of hooks and decorators of other frameworks on beans. Vernal ignores them. */
export function warnOfOtherFrameworks(definitions: Iterable<BeanDefinition>, warnings: StartupWarnings): void {
  // Reading metadata takes time, so it is done only if a framework that writes it has been loaded.
  const loadedFiles = isBundled() ? '' : Object.keys(require.cache).join('\n');
  const hasDecorators = /[\\/](@nestjs|inversify)[\\/]/.test(loadedFiles);
  const classHooks = /[\\/]tsyringe[\\/]/.test(loadedFiles) ? [...HOOKS, DISPOSE] : HOOKS;

  for (const definition of definitions) {
    const { kind } = definition.recipe;
    const type = kind === 'class' || kind === 'method' ? declaredClassOf(definition) : undefined;
    if (!type) continue;
    const prototype = prototypeOf(type);
    for (const hook of kind === 'class' ? classHooks : HOOKS) {
      if (hasMethod(prototype, hook.method)) checkHook(definition, type, hook, warnings);
    }
    if (!hasDecorators || kind !== 'class') continue;
    const { label, position } = definition;
    for (const { name, replacement } of ignoredDecoratorsOf(definition, type)) {
      const message = `${label} uses ${name}, which has no effect on a bean.`;
      warnings.add({ code: 'OTHER_FRAMEWORK', message, fix: `Use Vernal's ${replacement}.`, position, label });
    }
  }
}

/** Call it for a class that `dependent` asks for and that is not a bean. Warns if another framework's decorator is why. */
export function warnIfComponentOfOtherFramework(
  type: Class,
  dependent: BeanDefinition,
  warnings: StartupWarnings,
): void {
  const decorator = COMPONENT_DECORATORS.find(({ key }) => Reflect.hasOwnMetadata(key, type));
  if (!decorator || declarationOf(type)?.bean) return;
  warnings.add({
    code: 'OTHER_FRAMEWORK',
    message: `${dependent.label} asks for ${type.name}, which has ${decorator.name}. That does not make it a bean.`,
    fix: `Put Vernal's ${decorator.replacement} on ${type.name}.`,
    position: dependent.position,
    label: dependent.label,
  });
}

/** A bean with its own hook of the same kind is not reported, because that hook may call the method. */
function checkHook(definition: BeanDefinition, type: Class, hook: Hook, warnings: StartupWarnings): void {
  const { method, framework, kind } = hook;
  const { label, position, recipe, scope } = definition;
  if (hasHook(definition, type, kind) || (kind === 'destroy' && scope === 'prototype')) return;
  if (hook === DISPOSE && (type.prototype as { dispose(): void }).dispose.length > 0) return;
  const decorator = kind === 'init' ? '@PostConstruct()' : '@PreDestroy()';
  warnings.add({
    code: 'OTHER_FRAMEWORK',
    message: `${label} has ${framework}'s hook ${method}(), which Vernal does not call.`,
    fix: recipe.kind === 'class' ? `Put ${decorator} on it.` : `Add { ${kind}Method: '${method}' } to @Bean.`,
    position,
    label,
  });
}

function hasHook(definition: BeanDefinition, type: Class, kind: Hook['kind']): boolean {
  const { initHooks, destroyHooks, phase = definition.phase } = mergedMetadataOf(type);
  const has = (method: PropertyKey): boolean => hasMethod(type.prototype, method);
  if (phase !== undefined) return true;
  if (kind === 'init') {
    const hasCallback = has('afterPropertiesSet') || has('afterSingletonsInstantiated');
    return initHooks.length > 0 || definition.initMethod !== undefined || hasCallback;
  }
  const inferred = definition.recipe.kind === 'method' ? ['close', 'shutdown'] : [];
  const hasDisposal = [Symbol.dispose, Symbol.asyncDispose, ...inferred].some(has);
  return destroyHooks.length > 0 || definition.destroyMethod !== undefined || hasDisposal;
}

/** A decorator is not reported if the class also uses Vernal's equivalent, as a class for both frameworks does. */
function ignoredDecoratorsOf(definition: BeanDefinition, type: Class): Decorator[] {
  const { fields, listenerMethods } = mergedMetadataOf(type);
  const lineage = lineageOf(type);
  const namesParameters = definition.inject ?? lineage.find((each) => declarationOf(each)?.parameters);
  const onClass = [
    ...(namesParameters ? [] : PARAMETER_DECORATORS),
    ...(fields.length > 0 ? [] : FIELD_DECORATORS),
    ...(hasHook(definition, type, 'init') ? [] : INIT_DECORATORS),
    ...(hasHook(definition, type, 'destroy') ? [] : DESTROY_DECORATORS),
  ];
  const methods = lineage
    .flatMap((each) => Object.entries(Object.getOwnPropertyDescriptors(each.prototype)))
    .filter(([name, { value }]) => typeof value === 'function' && !listenerMethods.some((it) => it.name === name))
    .map(([, { value }]) => value as object);
  return [
    ...onClass.filter(({ key }) => Reflect.hasMetadata(key, type)),
    ...METHOD_DECORATORS.filter(({ key }) => methods.some((method) => Reflect.hasOwnMetadata(key, method))),
  ];
}
