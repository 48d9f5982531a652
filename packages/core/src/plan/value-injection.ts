import { DependencyForm, type DependencySpec } from '../definitions/dependency.js';
import { typeOfValue } from '../environment/binding/fields.js';
import type { Environment } from '../environment/environment.js';
import { propertyTypeOf, shapeOf, type PropertyType } from '../environment/property-type.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type DependencyDescriptor, NOT_EMITTED } from './dependency-descriptors.js';
import { parametersOf } from './parameters.js';
import type { ResolvedDependency } from './planned-bean.js';

/** Built-in classes that a compiler may emit as a type, but that no text is converted to. */
const UNCONVERTIBLE = new Set(['Date', 'RegExp', 'Map', 'Set', 'Promise']);

/**
 * The type of the parameter or field that a dependency is injected into. For a setting, a parameter's literal default
 * value shows the type when the compiler has emitted none, as for `@Value('${beta}') beta = false`.
 */
export function targetTypeOf({ spec, emitted, callable, point }: DependencyDescriptor): unknown {
  // For a parameter without a written type, tsc emits `Object` and SWC `undefined`.
  const isUnknown = emitted === NOT_EMITTED || emitted === Object || emitted === undefined;
  if (!isUnknown || !callable || (point as number) < callable.length || !isUntypedValue(spec)) return emitted;
  const literal = parametersOf(callable)[point as number]?.defaultValue?.map(({ text }) => text);
  if (/^(true|false|![01])$/.test(literal?.join('') ?? '')) return Boolean;
  return /^-?\.?\d[\d._e]*$/.test(literal?.join('') ?? '') ? Number : emitted;
}

function isUntypedValue(spec: DependencySpec | undefined): boolean {
  if (!(spec instanceof DependencyForm)) return false;
  const { request } = spec;
  return request.kind === 'optional' ? isUntypedValue(request.of) : request.kind === 'value' && !request.type;
}

/** The dependency for a setting. Without a given type it is converted to the target's, or that of a field's value. */
export function valueDependency(
  { expression, type: given }: { readonly expression: string; readonly type: PropertyType | undefined },
  targetType: unknown,
  { environment, warnings }: { readonly environment: Environment; readonly warnings: StartupWarnings },
  dependent: BeanDefinition,
): Extract<ResolvedDependency, { kind: 'supplied' }> {
  const type = given ?? emittedTypeOf(targetType);
  const get = (): unknown => environment.resolveValue(expression, type);
  if (given || (type && targetType !== Array)) return { kind: 'supplied', get };

  const getFor = (initial: unknown): unknown => {
    const inferred = typeOfValue(initial);
    // An object is not replaced by one that is bound from settings, because its class may not be meant for that.
    const isUsable = inferred !== undefined && ['scalar', 'list'].includes(shapeOf(inferred).kind);
    if (isUsable) return environment.resolveValue(expression, inferred);
    const value = get();
    if (typeof value === 'string' && value.trim().toLowerCase() === 'false') {
      const { label, position } = dependent;
      const message = `${label} receives the text "false", which is truthy, because the type of a @Value is not known.`;
      const fix = 'Pass Boolean, or else String, as its second argument.';
      warnings.add({ code: 'UNTYPED_VALUE', message, fix, position, label });
    }
    return value;
  };
  return { kind: 'supplied', get, getFor };
}

function emittedTypeOf(emitted: unknown): PropertyType | undefined {
  if (emitted === NOT_EMITTED) return undefined;
  const type = propertyTypeOf(emitted);
  // Reading a setting as such a class throws the error that lists the types that do work.
  return !type && typeof emitted === 'function' && UNCONVERTIBLE.has(emitted.name) ? (emitted as PropertyType) : type;
}
