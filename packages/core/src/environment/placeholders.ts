import { nearest } from '../support/errors/nearest.js';
import { ConfigLimitError, MissingPropertyError, PlaceholderCycleError } from './errors.js';
import { MAX_DEPTH, MAX_SIZE, MAX_VALUES } from './limits.js';
import { Template } from './placeholder-syntax.js';
import { isSecretKey } from './secrets.js';
import { findPlaceholder, findSetting } from './sources/property-path-view.js';
import type { PropertySource } from './sources/property-source.js';
import type { Setting } from './sources/setting.js';

/** Resolves the placeholders of one value, and records which keys it read. */
export class PlaceholderResolver {
  /** The keys that placeholders asked for, with or without success. */
  readonly keys: string[] = [];
  /** The settings that placeholders were replaced with. */
  readonly used: Setting[] = [];
  readonly #sources: readonly PropertySource[];
  /** The settings being resolved, outermost first. */
  readonly #path: Setting[] = [];
  /** Caches results by key. Without it, values that each refer twice to the next would take exponential time. */
  readonly #resolved = new Map<string, string>();
  #depth = 0;
  #keyCharacters = 0;

  constructor(sources: readonly PropertySource[]) {
    this.#sources = sources;
  }

  /** Whether the result contains the value of a secret key. */
  get secret(): boolean {
    return this.keys.some(isSecretKey) || this.used.some(({ secret }) => secret);
  }

  /** The setting's text with its placeholders resolved. */
  valueOf(setting: Setting): string {
    if (!setting.text.includes('${')) return setting.text;
    const loop = this.#path.findIndex(({ source, name }) => source === setting.source && name === setting.name);
    if (loop >= 0) {
      const path = [...this.#path.slice(loop), setting].map(({ key }) => key);
      throw new PlaceholderCycleError(setting.key, path, setting.origin);
    }
    this.#path.push(setting);
    const value = this.#resolved.get(setting.requestedKey) ?? this.resolve(setting.text);
    this.#resolved.set(setting.requestedKey, value);
    this.#path.pop();
    return value;
  }

  /** The text with its placeholders resolved. */
  resolve(text: string): string {
    return text.includes('${') ? this.#expand(new Template(text), 0, text.length) : text;
  }

  /** The part of a template with its placeholders resolved. */
  #expand(template: Template, from: number, to: number): string {
    let result = '';
    for (const part of template.parts(from, to)) {
      if (typeof part === 'string') result += part;
      else {
        if (++this.#depth > MAX_DEPTH) this.#throwLimitError(`has placeholders more than ${MAX_DEPTH} deep`, MAX_DEPTH);
        const key = this.#expand(template, part.start, part.separator ?? part.end).replaceAll('\\:', ':');
        const setting = this.#find(key);
        if (setting) result += this.valueOf(setting);
        else if (part.separator !== undefined) result += this.#expand(template, part.separator + 1, part.end);
        else throw missingProperty(this.#sources, key, this.#path.at(-1));
        this.#depth--;
      }
      if (result.length + this.#keyCharacters > MAX_SIZE) this.#throwLimitError('expands to more than 8 MB', MAX_SIZE);
    }
    return result;
  }

  #find(key: string): Setting | undefined {
    this.#keyCharacters += key.length;
    if (this.keys.push(key) > MAX_VALUES) this.#throwLimitError('has more than 100,000 placeholders', MAX_VALUES);
    const setting = findPlaceholder(this.#sources, key);
    if (setting) this.used.push(setting);
    return setting;
  }

  #throwLimitError(excess: string, limit: number): never {
    const [first] = this.#path;
    throw new ConfigLimitError(first?.key ?? 'The text', excess, limit, first?.origin);
  }
}

/** How many keys are compared with a missing one. It bounds the cost of a file in which every placeholder is broken. */
const MAX_SUGGESTIONS = 500;

/** The error for a key that has no value, with the set key that looks most like it. */
export function missingProperty(
  sources: readonly PropertySource[],
  key: string,
  neededBy?: Setting,
): MissingPropertyError {
  function* names(): Iterable<string> {
    for (const source of sources) {
      let count = 0;
      for (const name of source.keys?.() ?? []) {
        if (++count > MAX_SUGGESTIONS) break;
        if (name !== neededBy?.name) yield name;
      }
    }
  }
  const suggestion = findSetting(sources, key)?.name ?? (key.length < 200 ? nearest(key, names()) : undefined);
  return new MissingPropertyError(key, suggestion, neededBy && { key: neededBy.key, origin: neededBy.origin });
}
