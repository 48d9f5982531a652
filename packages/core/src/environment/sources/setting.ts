import { prefixSpellings } from '../property-name.js';
import { isSecretKey } from '../secrets.js';
import { Origin } from './origin.js';
import { VariablesPropertySource, type PropertySource } from './property-source.js';

/** One source's text for one key. */
export class Setting {
  constructor(
    readonly source: PropertySource,
    /** The key in the source, or the name of the variable. */
    readonly name: string,
    /** The key that was asked for. */
    readonly requestedKey: string,
    /** With its placeholders unresolved. */
    readonly text: string,
  ) {}

  /** The setting under exactly this name, if the source has one. */
  static read(source: PropertySource, name: string, requestedKey = name): Setting | undefined {
    const text = source.getProperty(name);
    return text === undefined || text === null ? undefined : new Setting(source, name, requestedKey, String(text));
  }

  /** The setting under this key, with either spelling of Vernal's prefix. */
  static readEither(source: PropertySource, key: string): Setting | undefined {
    const spellings = prefixSpellings(key);
    return Setting.read(source, spellings[0]!) ?? (spellings[1] ? Setting.read(source, spellings[1]) : undefined);
  }

  /** The key for messages: as the user spelt it, or in dotted form if a variable set it. */
  get key(): string {
    if (!(this.source instanceof VariablesPropertySource)) return this.name;
    return prefixSpellings(this.requestedKey).at(/^spring/i.test(this.name.slice(this.source.prefix.length)) ? -1 : 0)!;
  }

  get origin(): Origin {
    return this.source.getOrigin?.(this.name) ?? new Origin({ source: this.source.name });
  }

  get secret(): boolean {
    return this.source.secret === true || isSecretKey(this.name) || isSecretKey(this.requestedKey);
  }
}
