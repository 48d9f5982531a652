// A parameter whose type is unknown keeps its default value. These checks find the cases in which a bean was meant.

import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { declarationOf } from '../../definitions/declarations/declaration.js';
import type { Registry } from '../../definitions/registry.js';
import { mayImport, readSource } from '../../metadata/source-files.js';
import type { SourcePosition } from '../../support/diagnostics/source-position.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { allTokenLists, splitAtCommas, tokenize } from '../../support/source/tokenizer.js';
import type { Class } from '../../support/token.js';
import { type Callable, type Parameter, parametersOf } from '../parameters.js';
import { describePoint } from '../planned-bean.js';

/** How compiled CommonJS refers to a class from another file: `cache_1.Cache`. */
const IMPORTED_NAME = /[\w$]\.([\w$]+)/g;

/**
 * Whether a parameter was emitted as `Object` or `undefined` because an import cycle had not defined its class yet. An
 * interface is emitted in the same way, so this reads the type's name from the compiled file, and looks for a bean of a
 * class with that name whose file imports this one. `position` is that of the decorator.
 */
export function isErasedByImportCycle(
  position: SourcePosition | undefined,
  index: number,
  registry: Registry,
): boolean {
  if (!position) return false;
  const list = emittedTypesAt(position);
  const names = new Set(Array.from(list.matchAll(IMPORTED_NAME), ([, name]) => name));
  if (names.size === 0) return false;
  const classes = [...registry.index.tokens].filter((token) => typeof token === 'function' && names.has(token.name));
  const inCycle = (classes as Class[]).filter((type) =>
    filesOf(type, registry).some((file) => file !== position.file && mayImport(file, position.file)),
  );
  if (inCycle.length === 0) return false;
  const words = allTokenLists(splitAtCommas(tokenize(list))[index] ?? []).flat();
  return inCycle.some(({ name }) => words.some(({ text }) => text === name));
}

/** Warns of a parameter of unknown type that keeps its default value, although its name or default suggests a bean. */
export function warnIfBeanWasMeant(
  dependent: BeanDefinition,
  callable: Callable,
  index: number,
  registry: Registry,
  warnings: StartupWarnings,
): void {
  const parameter = parametersOf(callable)[index];
  const meant = parameter && suggestedBeans(parameter, registry).find((bean) => bean !== dependent);
  if (!meant) return;
  const { label, position } = dependent;
  warnings.add({
    code: 'DEFAULT_INSTEAD_OF_BEAN',
    message:
      `The type of ${label}'s ${describePoint(dependent, index)} is unknown, so it keeps its default value ` +
      `and does not receive the bean ${meant.label}.`,
    fix: 'List the dependencies in `inject: [...]`. A parameter that the list leaves out keeps its default value.',
    position,
    label,
  });
}

/** The beans whose name or type is the parameter's name, or whose class the default value constructs. */
function suggestedBeans({ name, defaultValue = [] }: Parameter, registry: Registry): readonly BeanDefinition[] {
  const [first] = defaultValue;
  // A literal, such as `3`, `'eu'`, `true` or `{}`, is an option and not a substitute for a bean.
  if (first?.kind !== 'name' || /^(true|false)$/.test(first.text)) return [];
  const constructed = first.text === 'new' ? defaultValue.findLast(({ kind }) => kind === 'name')?.text : undefined;
  // SWC and Babel refer to a decorated class through a variable with an underscore.
  const typeNames = [name, constructed].map((each) => each?.replace(/^_/, '').toLowerCase());
  const classes = [...registry.index.tokens].filter(
    (token) =>
      typeof token === 'function' && typeNames.includes(token.name.toLowerCase()) && !(token.name in globalThis),
  );
  return [...(name ? [name] : []), ...classes].flatMap((key) => registry.find(key));
}

/** The file that declares a class if it is decorated, and the files of its beans. */
function filesOf(type: Class, registry: Registry): string[] {
  const positions = [declarationOf(type)?.origin?.position, ...registry.find(type).map(({ position }) => position)];
  return positions.flatMap((position) => position?.file ?? []);
}

/** The source text inside the first `design:paramtypes` list from the line of a position on. */
function emittedTypesAt({ file, line }: SourcePosition): string {
  const rest = readSource(file)
    .split('\n')
    .slice(line - 1)
    .join('\n');
  return /"design:paramtypes",\s*\[([^\]]*)/.exec(rest)?.[1] ?? '';
}
