import { type Class, prototypeOf } from '../support/token.js';

/** A class or member on which a package can store values under its own keys. */
export class Annotated {
  annotations: Map<symbol, unknown> | undefined;

  /** Stores a value in {@link annotations}. */
  annotate(key: symbol, value: unknown): void {
    (this.annotations ??= new Map()).set(key, value);
  }
}

/** What decorators have recorded about a method or a field. */
export interface MemberMetadata extends Annotated {
  readonly name: string | symbol;
  /** Set if the container injects the field. */
  readonly injection: object | undefined;
}

/** What decorators have recorded about one class, without what it inherits. */
export interface ClassMetadata extends Annotated {
  readonly members: readonly MemberMetadata[] | undefined;
}

// Standard decorators get a shared metadata object for a class and its members only if this symbol exists.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/**
 * The key is a class's prototype, so a function or a proxy that wraps the class shares its metadata. Standard
 * decorators on members do not receive the class, and use its metadata object as the key.
 */
const store = new WeakMap<object, ClassMetadata>();

/** The metadata of exactly this class. */
export function classMetadataOf(type: Class): ClassMetadata | undefined {
  const direct = store.get(keyOf(type));
  if (direct || !Object.hasOwn(type, METADATA)) return direct;
  return store.get(Reflect.get(type, METADATA) as object);
}

/** The metadata of a class or of its metadata object. If there is none yet, `create` makes it. */
export function ensureClassMetadata(key: object, create: () => ClassMetadata): ClassMetadata {
  let metadata = typeof key === 'function' ? classMetadataOf(key as Class) : store.get(key);
  if (!metadata) store.set(typeof key === 'function' ? keyOf(key as Class) : key, (metadata = create()));
  return metadata;
}

/** Gives a class the metadata that was recorded under its metadata object. */
export function setClassMetadata(type: Class, metadata: ClassMetadata): void {
  store.set(keyOf(type), metadata);
}

function keyOf(type: Class): object {
  return prototypeOf(type) ?? type;
}
