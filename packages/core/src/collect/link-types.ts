// A compiled class refers to a class in another file through a function that loads it. These steps call the functions
// whose classes a context needs, and no others.
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { declaredClassOf } from '../definitions/define.js';
import { compiledLineageOf } from '../metadata/compiled-class.js';
import { type CompiledType, innermostOf, loadTypes, needsLoading, tokenOfType } from '../metadata/compiled-type.js';
import { type Class, isToken } from '../support/token.js';

/** The results of a class's `@Bean` methods that must be loaded before those are defined. */
export function unloadedResultsOf(host: Class): CompiledType[] {
  return mergedMetadataOf(host)
    .beanMethods.flatMap((member) => (member.beanType ? [] : (member.compiled?.type ?? [])))
    .filter(needsLoading);
}

/** Sets what each definition implements. It tells whether that changed any. */
export async function linkSupertypes(definitions: Iterable<BeanDefinition>): Promise<boolean> {
  let hasChanged = false;
  for (const definition of definitions) {
    if (definition.implemented) continue;
    const supertypes = supertypesOf(definition);
    if (supertypes.some(needsLoading)) await loadTypes(supertypes);
    definition.implemented = supertypes.map(tokenOfType).filter(isToken);
    hasChanged ||= supertypes.length > 0;
  }
  return hasChanged;
}

/** Loads the classes that these beans are given, and those that their settings are bound to. */
export async function loadDependencyTypes(definitions: Iterable<BeanDefinition>): Promise<void> {
  for (const definition of definitions) {
    const type = declaredClassOf(definition);
    if (definition.recipe.kind === 'settings' && type) await loadSettingsTypes(type, new Set());
    const types = injectedTypesOf(definition, type);
    if (types.some(needsLoading)) await loadTypes(types);
  }
}

function supertypesOf(definition: BeanDefinition): readonly CompiledType[] {
  const { recipe } = definition;
  const lineage = compiledLineageOf(declaredClassOf(definition));
  const ofClass = lineage.length === 1 ? lineage[0]!.supertypes : lineage.flatMap(({ supertypes }) => supertypes);
  const method = recipe.kind === 'method' ? recipe.member.compiled : undefined;
  if (!method) return ofClass;
  // A method that names its bean's type still provides the interface that it returns.
  const result = resultOf(method.type);
  const isInterface = typeof result === 'object' && result.kind === 'named' && result.id !== undefined;
  return [...ofClass, ...(isInterface ? [result] : []), ...(method.supertypes ?? [])];
}

function resultOf(type: CompiledType): CompiledType {
  return typeof type === 'object' && (type.kind === 'promise' || type.kind === 'optional') ? resultOf(type.of) : type;
}

function injectedTypesOf({ recipe, inject }: BeanDefinition, type: Class | undefined): readonly CompiledType[] {
  const lineage = compiledLineageOf(type);
  if (lineage.length === 0 && recipe.kind !== 'method') return [];
  const fields = lineage.length > 0 ? mergedMetadataOf(type).fields : [];
  const ofFields = fields.flatMap(({ injection, compiled }) =>
    injection!.spec === undefined && compiled ? [compiled.type] : [],
  );
  if (inject || (recipe.kind !== 'class' && recipe.kind !== 'method')) return ofFields;

  const [parameters = [], explicit] =
    recipe.kind === 'method'
      ? [recipe.member.compiled?.parameters, recipe.member.parameters]
      : [lineage.find((each) => each.parameters)?.parameters, declarationOf(recipe.type)?.parameters];
  if (!explicit && ofFields.length === 0) return parameters;
  return [...parameters.filter((_, index) => explicit?.get(index) === undefined), ...ofFields];
}

async function loadSettingsTypes(type: Class, seen: Set<Class>): Promise<void> {
  seen.add(type);
  for (const [, field] of compiledLineageOf(type).flatMap(({ fields }) => fields)) {
    if (needsLoading(field)) await loadTypes([field]);
    const nested = tokenOfType(innermostOf(field));
    if (typeof nested === 'function' && !seen.has(nested)) await loadSettingsTypes(nested, seen);
  }
}
