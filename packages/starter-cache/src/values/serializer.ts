import {
  binaryOf,
  bytesOf,
  classNameOf,
  isPlain,
  kindOf,
  setField,
  UnsupportedValueError,
  visitPart,
} from './object-kind.js';

/**
 * Writes values as JSON, and reads them back with their types. A string, a finite number, a boolean, `null` and a plain
 * object are written as themselves, and all else as an array that starts with a tag. Objects are numbered in the order
 * of writing, and `["ref", n]` repeats one. This is stored data: a change needs a new format version.
 */
export class Serializer {
  /** The classes that this process has written. An instance of another cannot be read. */
  readonly #prototypes = new Map<string, object>();

  /** It throws an `UnsupportedValueError` for a value that would not come back the same. */
  serialize(value: unknown): string {
    const numbers = new Map<object, number>();
    const encode = (part: unknown): unknown => {
      if (typeof part !== 'object' || part === null) return encodePrimitive(part);
      if (numbers.has(part)) return ['ref', numbers.get(part)];
      numbers.set(part, numbers.size);
      return this.#encodeObject(part, encode);
    };
    return JSON.stringify(encode(value));
  }

  /** It throws for text that it cannot read. */
  deserialize(text: string): unknown {
    const objects: object[] = [];
    const decode = (node: unknown): unknown => {
      if (typeof node !== 'object' || node === null) return node;
      const [tag, ...rest] = Array.isArray(node) ? (node as unknown[]) : ['plain', node];
      if (tag === 'undefined') return undefined;
      if (tag === 'number') return Number(rest[0]);
      if (tag === 'bigint') return BigInt(rest[0] as string);
      if (tag === 'ref' && (rest[0] as number) in objects) return objects[rest[0] as number];
      return this.#decodeObject(tag, rest, decode, (object) => (objects.push(object), object));
    };
    return decode(JSON.parse(text));
  }

  #encodeObject(value: object, encode: (part: unknown) => unknown): unknown {
    const kind = kindOf(value);
    switch (kind) {
      case 'record': {
        const fields = Object.entries(value).map(([name, field]) => [name, visitPart(name, field, encode)]);
        const record: unknown = Object.fromEntries(fields);
        if (Object.getPrototypeOf(value) === null) return ['dictionary', record];
        return isPlain(value) ? record : ['instance', record, this.#register(value)];
      }
      case 'array':
      case 'set':
        return [kind, ...Array.from(value as unknown[], (item, index) => visitPart(index, item, encode))];
      case 'map':
        return [kind, ...Array.from(value as Map<unknown, unknown>, (pair) => pair.map((part) => encode(part)))];
      case 'date':
        return [kind, String((value as Date).getTime())];
      case 'binary':
        return [kind, classNameOf(value), bytesOf(value).toString('base64')];
      case 'regexp':
        return [kind, (value as RegExp).source, (value as RegExp).flags];
      case 'url':
        return [kind, (value as URL).href];
    }
  }

  #decodeObject(
    tag: unknown,
    parts: unknown[],
    decode: (node: unknown) => unknown,
    begin: <T extends object>(object: T) => T,
  ): object {
    const [first, second] = parts as [string, string];
    switch (tag) {
      case 'plain':
      case 'dictionary':
      case 'instance': {
        const prototype = { plain: Object.prototype, dictionary: null, instance: this.#prototypes.get(second) }[tag];
        if (prototype === undefined) throw new TypeError(`The class ${second} is not known yet.`);
        const record = begin(Object.create(prototype) as object);
        for (const [name, field] of Object.entries(parts[0] as object)) setField(record, name, decode(field));
        return record;
      }
      case 'array':
        return parts.reduce<unknown[]>((array, item) => (array.push(decode(item)), array), begin([]));
      case 'set':
        return parts.reduce<Set<unknown>>((set, item) => set.add(decode(item)), begin(new Set()));
      case 'map':
        return (parts as unknown[][]).reduce(
          (map, [key, item]) => map.set(decode(key), decode(item)),
          begin(new Map()),
        );
      case 'date':
        return begin(new Date(Number(first)));
      case 'binary':
        return begin(binaryOf(first, Buffer.from(second, 'base64')));
      case 'regexp':
        return begin(new RegExp(first, second));
      case 'url':
        return begin(new URL(first));
      default:
        throw new TypeError('The text has an unknown tag.');
    }
  }

  #register(instance: object): string {
    const [name, prototype] = [classNameOf(instance), Object.getPrototypeOf(instance) as object];
    if (!Object.hasOwn(prototype, 'constructor'))
      throw new UnsupportedValueError('an object that inherits from another');
    if ((this.#prototypes.get(name) ?? prototype) !== prototype) {
      throw new UnsupportedValueError(`an instance of a second class named "${name}"`);
    }
    this.#prototypes.set(name, prototype);
    return name;
  }
}

function encodePrimitive(value: unknown): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') throw new UnsupportedValueError(`a ${typeof value}`);
  if (value === undefined) return ['undefined'];
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (Object.is(value, -0)) return ['number', '-0'];
  return typeof value === 'number' && !Number.isFinite(value) ? ['number', String(value)] : value;
}
