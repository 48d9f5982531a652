import type { Class } from '../support/token.js';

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

/** The key is the class under legacy decorators, and the class's metadata object under standard decorators. */
const store = new WeakMap<object, ClassMetadata>();

/** The metadata of exactly this class. */
export function classMetadataOf(type: Class): ClassMetadata | undefined {
  const direct = store.get(type);
  if (direct || !Object.hasOwn(type, METADATA)) return direct;
  return store.get(Reflect.get(type, METADATA) as object);
}

/** The metadata of a class or of its metadata object. If there is none yet, `create` makes it. */
export function ensureClassMetadata(key: object, create: () => ClassMetadata): ClassMetadata {
  let metadata = typeof key === 'function' ? classMetadataOf(key as Class) : store.get(key);
  if (!metadata) store.set(key, (metadata = create()));
  return metadata;
}
