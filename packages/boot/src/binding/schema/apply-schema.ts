import { InvalidPropertyError, UsageError, VernalError } from '@vernal/core';
import {
  invalid,
  isPromise,
  kebabCase,
  maskText,
  missingProperty,
  noteRequestedKey,
  shapeOf,
} from '@vernal/core/internal';
import type { BoundInstance } from '../bound-instance.js';
import { maskQuotedValue, tryResolve } from '../violation.js';
import { SchemaInput } from './schema-input.js';
import type { StandardSchema, StandardSchemaIssue, StandardSchemaResult } from './standard-schema.js';

/** Yields what `validate` returns and receives the result, so that a synchronous schema needs no promise. */
type Steps<T> = Generator<StandardSchemaResult | Promise<StandardSchemaResult>, T, StandardSchemaResult>;

/** The types that a text is converted to if the schema rejects it, by the word that the issue uses for them. */
const SCALAR_TYPES = { number: Number, boolean: Boolean, bigint: BigInt };

const TYPE_WORD = /\b(number|boolean|bigint|array|tuple|string|date|object|record)\b/;

/** Validates the settings of a bound class with a schema, and assigns its output. Returns the problems. */
export function applySchema(result: BoundInstance, schema: StandardSchema): Error[] | Promise<Error[]> {
  const steps = bindWithSchema(result, schema);
  const advance = (validated?: StandardSchemaResult): Error[] | Promise<Error[]> => {
    const step = steps.next(validated!);
    if (step.done) return step.value;
    return isPromise(step.value) ? step.value.then(advance) : advance(step.value);
  };
  return advance();
}

function* bindWithSchema(result: BoundInstance, schema: StandardSchema): Steps<Error[]> {
  const { instance, view, sources, objects, bound } = result;
  const { fields, failed } = objects.get(instance)!;
  const fixed = Object.fromEntries(fields.map(({ name }) => [name, Reflect.get(instance, name)]));
  const root = new SchemaInput(view, sources);
  const validate = (onNewName?: () => void) => schema['~standard'].validate(root.valueOver(instance, onNewName, fixed));

  let outcome: StandardSchemaResult;
  try {
    const conversions = new Conversions(root);
    for (let isChanged = true; isChanged;) {
      isChanged = false;
      outcome = yield validate(() => (isChanged = true));
      isChanged ||= conversions.adjustTo(outcome);
    }
    // The output may contain parts of the input, so the last input has no proxies.
    outcome = yield validate();
  } catch (error) {
    if (error instanceof VernalError) return [error];
    throw error;
  }
  recordKnownKeys(root, result);

  if (outcome.issues) {
    const issues = outcome.issues.filter((issue) => !failed.has(pathOf(issue)[0]!));
    return issues.map((issue) => toError(issue, root, result));
  }
  if (typeof outcome.value !== 'object' || outcome.value === null || Array.isArray(outcome.value)) {
    throw new UsageError(`The schema of ${bound.type.name} must give an object, whose properties become its fields.`);
  }
  for (const [name, value] of Object.entries(outcome.value)) {
    if (name !== '__proto__') Reflect.set(instance, name, value);
  }
  return [];
}

/** Every setting is text. This converts a text where the schema asks for a number, a boolean or a list. */
class Conversions {
  /** For each input, the types that are still to be tried. */
  readonly #remaining = new Map<SchemaInput, string[]>();

  constructor(private readonly root: SchemaInput) {}

  /** Changes the inputs that the result shows to have the wrong type. Returns whether any was changed. */
  adjustTo(result: StandardSchemaResult): boolean {
    if (!result.issues) return this.#correctTruthyText(this.root, result.value);
    const rejected = new Map(result.issues.toReversed().map((issue) => [inputAt(this.root, pathOf(issue)), issue]));
    return [...rejected].filter(([input, issue]) => input?.text && this.#tryNextType(input, issue)).length > 0;
  }

  #tryNextType(input: SchemaInput, issue: StandardSchemaIssue): boolean {
    if (!this.#remaining.has(input)) this.#remaining.set(input, typesToTry(issue));
    const remaining = this.#remaining.get(input)!;
    for (let type = remaining.shift(); type !== undefined; type = remaining.shift()) {
      if (type === 'list') input.splitText();
      else if (type === 'text') input.converted = undefined;
      else if (type === 'object' && input.text!.text === '') input.converted = { value: {} };
      else {
        const value = type in SCALAR_TYPES ? convertText(input.text!.text, type) : undefined;
        if (value === undefined) continue;
        input.converted = { value };
      }
      return true;
    }
    return false;
  }

  /** A schema that coerces with `Boolean()` turns the text `false` into `true`. It is given a real boolean instead. */
  #correctTruthyText(input: SchemaInput, output: unknown): boolean {
    if (output === true && input.text && !this.#remaining.has(input)) {
      if (convertText(input.text.text, 'boolean') !== false) return false;
      this.#remaining.set(input, ['text']);
      input.converted = { value: false };
      return true;
    }
    if (typeof output !== 'object' || output === null) return false;
    const changed = [...input.children].filter(([name, child]) =>
      this.#correctTruthyText(child, Reflect.get(output, name)),
    );
    return changed.length > 0;
  }
}

/** If an issue names no type, as for a union, numbers and booleans are tried, and then the text is reported. */
function typesToTry(issue: StandardSchemaIssue): string[] {
  const { expected } = issue as { expected?: unknown };
  const [word] = TYPE_WORD.exec((typeof expected === 'string' ? expected : issue.message).toLowerCase()) ?? [];
  if (word === undefined) return ['number', 'boolean', 'text'];
  return [word === 'array' || word === 'tuple' ? 'list' : word === 'record' ? 'object' : word];
}

function convertText(text: string, type: string): unknown {
  const shape = shapeOf(SCALAR_TYPES[type as keyof typeof SCALAR_TYPES]);
  try {
    return shape.kind === 'scalar' ? shape.converter.convert(text) : undefined;
  } catch {
    return undefined;
  }
}

function pathOf({ path = [] }: StandardSchemaIssue): string[] {
  return Array.from(path, (part) => String(typeof part === 'object' ? part.key : part));
}

function inputAt(root: SchemaInput, path: readonly string[]): SchemaInput | undefined {
  return path.reduce<SchemaInput | undefined>((input, name) => input?.children.get(name), root);
}

/** Makes the names that the schema read count as fields, for the checks for unknown and misspelt keys. */
function recordKnownKeys(input: SchemaInput, result: BoundInstance): void {
  const requested = Array.from(input.requestedNames, (name) => ({ name, key: kebabCase(name) }));
  for (const { key } of requested) noteRequestedKey(result.environment, input.view.at(key).key);
  const isRoot = input.view === result.view;
  if (isRoot) {
    const own = result.objects.get(result.instance)!;
    result.objects.set(result.instance, { ...own, fields: [...own.fields, ...requested] });
  } else if (requested.length > 0) {
    result.objects.set(input, { view: input.view, fields: requested, failed: new Set() });
  }
  for (const child of input.children.values()) recordKnownKeys(child, result);
}

function toError(issue: StandardSchemaIssue, root: SchemaInput, { sources, instance, bound }: BoundInstance): Error {
  const path = pathOf(issue);
  const input = inputAt(root, path);
  const view =
    input?.view ?? path.reduce((at, name) => at.at(/^\d+$/.test(name) ? `[${name}]` : kebabCase(name)), root.view);
  const [first] = view.settings();
  const initial = path.reduce<unknown>((value, name) => Reflect.get(Object(value), name), instance);
  if (path.length > 0 && !first && initial === undefined) return missingProperty(sources, view.key);

  // A message may quote any value at or below its path.
  const secrets = [...view.settings()].flatMap((setting) => tryResolve(setting, sources)).filter((it) => it.secret);
  const message = secrets.reduce((masked, { text }) => maskQuotedValue(masked, text), issue.message);
  const reason = `must meet its schema (${maskText(message)})`;
  const text = input?.text ?? (view.setting && tryResolve(view.setting, sources)[0]);
  if (text) return invalid(text, reason);
  const advice = first || path.length === 0 ? undefined : `That is its default. Set ${view.key} to another value.`;
  return new InvalidPropertyError({ key: view.key || bound.type.name, reason, origin: first?.origin, advice });
}
