import type { PropertiesDescription, PropertyDescription } from '@vernal/boot';
import type { Setting } from '../probe/protocol.js';

/** All that is known of a key and of those below it. Secrets are masked. */
export interface KeyExplanation {
  readonly key: string;
  /** What each source says, highest first. */
  readonly settings: readonly Setting[];
  /** The fields that bind it. */
  readonly fields: readonly (Pick<PropertyDescription, 'key' | 'field' | 'default' | 'description'> & {
    readonly className: string;
  })[];
}

/** Nothing, where no source sets the key and no class binds it. */
export function explainKey(
  key: string,
  settings: readonly Setting[],
  classes: readonly PropertiesDescription[],
): KeyExplanation | undefined {
  const fields = classes.flatMap(({ className, properties }) =>
    leavesOf(properties)
      .filter((property) => relax(property.key).startsWith(relax(key)))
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
  const values = settings.flatMap(({ key: spelt, text, value, problem, where, overridden }) => [
    `  ${overridden ? 'overridden: ' : ''}${spelt} = ${value ?? text}`,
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

function leavesOf(properties: readonly PropertyDescription[]): PropertyDescription[] {
  return properties.flatMap((each) => (each.type.kind === 'object' ? leavesOf(each.type.properties) : each));
}

/** One form for all spellings of a key. It ends in a dot, so that a prefix matches whole parts only. */
function relax(key: string): string {
  return `${key}.`
    .toLowerCase()
    .replace(/[-_]/g, '')
    .replace(/^spring\./, 'vernal.');
}
