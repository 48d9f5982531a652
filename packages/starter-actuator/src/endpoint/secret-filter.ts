import { type ApplicationContext, type Environment, MASK, maskText, maskValue, VernalError } from '@vernal/boot';

/** A shorter secret is hidden only where it is a whole value, since any text may happen to contain it. */
const MIN_SEARCHED_LENGTH = 4;
/** Credentials that no key's name gives away: in headers, JSON, signed URLs and PEM. */
const CREDENTIALS =
  /authorization\s*[=:]|\b(?:bearer|basic)(?: |%20)[\w+/.=-]{8}|(?:passw(?:or)?d|secret|token|key)["']?\s*:\s*["'][^"']|[?&;](?:sig|auth|pass|[\w-]*(?:signature|credential))=|PRIVATE KEY-----/i;

/**
 * Hides what the environment's own masking cannot see in one value. Above all, `db.password: ${PW}` makes a secret of the
 * variable `PW`, and of every other value that is made from it.
 */
export class SecretFilter {
  readonly #secrets = new Set<string>();
  readonly #secretKeys = new Set<string>();
  readonly #environment: Environment;

  constructor(context: ApplicationContext) {
    this.#environment = context.environment;
    for (let each: ApplicationContext | undefined = context; each; each = each.parent) {
      for (const source of each.environment.propertySources) {
        for (const key of source.keys?.() ?? []) this.#scan(key, source.getProperty(key) ?? '', source.secret);
      }
    }
  }

  /** A value that the environment has masked already, or the mask if it still holds a secret. */
  value<T>(value: T): T | string {
    if (typeof value !== 'string') return this.#secrets.has(String(value)) ? MASK : value;
    const holds = (secret: string): boolean =>
      secret.length < MIN_SEARCHED_LENGTH ? value === secret : value.includes(secret);
    if ([...this.#secrets].some(holds) || CREDENTIALS.test(value)) return MASK;
    // A URL's user name with no password is often a token.
    return value.replace(/:\/\/[^\s:/@]+@/g, `://${MASK}@`);
  }

  /** Free text, such as an error's message, with its secrets masked. */
  text(text: string): string {
    const quotedValuesMasked = text.replace(/"([^"]*)"/g, (_, quoted: string) => `"${this.value(quoted)}"`);
    return [...this.#secrets]
      .filter(({ length }) => length >= MIN_SEARCHED_LENGTH)
      .reduce((result, secret) => result.replaceAll(secret, MASK), maskText(quotedValuesMasked));
  }

  /** The reason that a condition gives. The value of a setting in it is shown only if `env` shows it, or if it is a switch. */
  reason(reason: string): string {
    const isShown = this.#environment.getProperty('management.endpoint.env.show-values')?.toLowerCase() === 'always';
    const quotedValue = /(?<= is ")(?!(?:true|false)")[^]*?(?="(?:$|[ ,;)]))/g;
    return isShown ? this.text(reason) : this.text(reason).replace(quotedValue, MASK);
  }

  /** A placeholder is a secret if its value is hidden in the setting that it is written in. */
  #scan(key: string, text: string, isSecret = false): void {
    if (!text.includes('${')) return;
    const resolved = this.#resolve(text);
    const visible = isSecret || resolved === undefined ? '' : maskValue(key, resolved);
    const timesIn = (whole: string, part: string): number => whole.split(part).length;
    if (resolved === undefined && !isSecret && maskValue(key, text) === text) return;
    for (const name of placeholdersIn(text)) {
      const value = this.#resolve(`\${${name}}`);
      if (value && (visible === '' || timesIn(visible, value) < timesIn(resolved!, value))) this.#addSecretKey(name);
    }
  }

  #addSecretKey(key: string): void {
    if (this.#secretKeys.has(key)) return;
    this.#secretKeys.add(key);
    for (const { text, value } of this.#environment.explain(key)) {
      if (value && value !== MASK) this.#secrets.add(value);
      for (const name of placeholdersIn(text)) this.#addSecretKey(name);
    }
  }

  #resolve(text: string): string | undefined {
    try {
      return this.#environment.resolvePlaceholders(text);
    } catch (error) {
      if (error instanceof VernalError) return undefined;
      throw error;
    }
  }
}

function placeholdersIn(text: string): string[] {
  return Array.from(text.matchAll(/\$\{([^${}:]+)[:}]/g), ([, name]) => name!);
}
