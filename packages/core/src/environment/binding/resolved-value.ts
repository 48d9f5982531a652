import { PlaceholderResolver } from '../placeholders.js';
import { isSecretKey } from '../secrets.js';
import type { Origin } from '../sources/origin.js';
import type { PropertySource } from '../sources/property-source.js';
import type { Setting } from '../sources/setting.js';
import type { ValueInContext } from './conversion.js';

/** A value with its placeholders resolved. The facts that only error messages need are computed on demand. */
export class ResolvedValue implements ValueInContext {
  constructor(
    readonly text: string,
    /** The setting that holds the value, or a description of a text that no source holds. */
    private readonly owner: Setting | string,
    readonly resolver?: PlaceholderResolver,
  ) {}

  /** Resolves the placeholders of a setting. */
  static of(setting: Setting, sources: readonly PropertySource[]): ResolvedValue {
    if (!setting.text.includes('${')) return new ResolvedValue(setting.text, setting);
    const resolver = new PlaceholderResolver(sources);
    return new ResolvedValue(resolver.valueOf(setting), setting, resolver);
  }

  /** One item of a comma-separated value. */
  part(text: string): ResolvedValue {
    return new ResolvedValue(text, this.owner, this.resolver);
  }

  get key(): string {
    return typeof this.owner === 'string' ? this.owner : this.owner.key;
  }

  get origin(): Origin | undefined {
    return typeof this.owner === 'string' ? undefined : this.owner.origin;
  }

  get secret(): boolean {
    const own = typeof this.owner === 'string' ? isSecretKey(this.owner) : this.owner.secret;
    return own || (this.resolver?.secret ?? false);
  }

  get via(): string | undefined {
    const last = this.resolver?.used.at(-1);
    return last && `It refers to \${${last.requestedKey}}, from ${last.origin.toString()}.`;
  }
}
