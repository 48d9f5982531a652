import type { PropertiesDescription, PropertyDescription } from '@vernal/boot';
import type { Setting } from '../probe/protocol.js';

/** What `vernal explain` shows about a key and the keys below it. Secrets are masked. */
export interface KeyExplanation {
  readonly key: string;
  /** The value in each source, highest priority first. */
  readonly settings: readonly Setting[];
  /** The fields that bind it. */
  readonly fields: readonly (Pick<PropertyDescription, 'key' | 'field' | 'default' | 'description'> & {
    readonly className: string;
  })[];
}

/** Gives `undefined` if no source sets the key and no class binds it. */
export function explainKey(
  key: string,
  settings: readonly Setting[],
  classes: readonly PropertiesDescription[],
): KeyExplanation | undefined {
  const fields = classes.flatMap(({ className, properties }) =>
    leavesOf(properties)
      .filter((property) => canonicalKey(property.key).startsWith(canonicalKey(key)))
      .map(({ key, field, default: initial, description }) => ({
        key,
        className,
        field,
        default: initial,
        description,
      })),
  );
  return settings.length + fields.length > 0 ? { key, settings, fields } : undefined;
}

/** The explanation as lines of text. */
export function renderKey({ key, settings, fields }: KeyExplanation): string[] {
  const values = settings.flatMap(({ key: writtenKey, text, value, problem, where, overridden }) => [
    `  ${overridden ? 'overridden: ' : ''}${writtenKey} = ${value ?? text}`,
    `    from ${where}`,
    ...(value !== undefined && value !== text ? [`    written as ${text}`] : []),
    ...(problem === undefined ? [] : [`    ${problem}`]),
  ]);
  const bindings = fields.flatMap(({ key: bound, className, default: initial, description }) => [
    `  ${className} binds ${bound}${initial === undefined ? '' : `, by default ${JSON.stringify(initial)}`}`,
    ...(description === undefined ? [] : [`    ${description}`]),
  ]);
  return [`Key ${key}`, ...(values.length > 0 ? values : ['  no source sets it']), ...bindings];
}

/** The properties that are not themselves objects, at any depth. */
export function leavesOf(properties: readonly PropertyDescription[]): PropertyDescription[] {
  return properties.flatMap((each) => (each.type.kind === 'object' ? leavesOf(each.type.properties) : each));
}

/** The canonical form of a key. It ends in a dot, so that a prefix matches whole parts only. */
function canonicalKey(key: string): string {
  return `${key}.`
    .toLowerCase()
    .replace(/[-_]/g, '')
    .replace(/^spring\./, 'vernal.');
}
