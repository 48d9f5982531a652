import { Resolution } from '../placeholders.js';
import { isSecretKey } from '../secrets.js';
import type { Origin } from '../sources/origin.js';
import type { PropertySource } from '../sources/property-source.js';
import type { Setting } from '../sources/setting.js';
import type { Reading } from './conversion.js';

/** A resolved value. What only a message needs is worked out when it is asked for. */
export class ResolvedValue implements Reading {
  constructor(
    readonly text: string,
    /** The setting that holds the value, or a description of a text that no source holds. */
    private readonly holder: Setting | string,
    readonly resolution?: Resolution,
  ) {}

  /** Resolves the placeholders of a setting. */
  static of(setting: Setting, sources: readonly PropertySource[]): ResolvedValue {
    if (!setting.text.includes('${')) return new ResolvedValue(setting.text, setting);
    const resolution = new Resolution(sources);
    return new ResolvedValue(resolution.valueOf(setting), setting, resolution);
  }

  /** One item of a comma-separated value. */
  part(text: string): ResolvedValue {
    return new ResolvedValue(text, this.holder, this.resolution);
  }

  get key(): string {
    return typeof this.holder === 'string' ? this.holder : this.holder.key;
  }

  get origin(): Origin | undefined {
    return typeof this.holder === 'string' ? undefined : this.holder.origin;
  }

  get secret(): boolean {
    const own = typeof this.holder === 'string' ? isSecretKey(this.holder) : this.holder.secret;
    return own || (this.resolution?.secret ?? false);
  }

  get via(): string | undefined {
    const last = this.resolution?.used.at(-1);
    return last && `It refers to \${${last.asked}}, from ${last.origin.toString()}.`;
  }
}
