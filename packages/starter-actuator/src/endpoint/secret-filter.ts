import { unescape } from 'node:querystring';
import {
  type ApplicationContext,
  type Environment,
  isSecretKey,
  MASK,
  maskText,
  maskValue,
  VernalError,
} from '@vernal/boot';

/** A shorter secret is hidden only where it is a whole value, since any text may happen to contain it. */
const MIN_SEARCHED_LENGTH = 4;
/** A key's name often suggests a secret where the value is `true` or `3600`, so only a longer value is searched for. */
const MIN_NAMED_LENGTH = 8;
/** Credentials that no key's name gives away. */
const CREDENTIALS = new RegExp(
  [
    // Headers
    /(?:authorization|cookie)["']?\s*[=:]|\b(?:bearer|basic)(?: |%20)[\w+/.=-]{8}/,
    // JSON and YAML
    /(?:passw(?:or)?d|secret|token|key)["']?\s*:\s*["'][^"']/,
    // A command line
    /(?<!\S)--[\w.-]*(?:passw(?:or)?d|secret|token|key)\s+[^\s-]/,
    // Signed URLs
    /[?&;](?:sig|auth|pass|[\w-]*(?:signature|credential))=/,
    // Webhooks, whose path is the secret
    /hooks\.slack\.com\/\w|\/api\/webhooks\/\d|webhook\.office\.com\/\w|\/bot\d+:/,
    // The connection strings of Oracle and of MySQL's DSN, which have no `://`
    /\boracle:\w+:[^\s/@]+\/\S+@|(?<![^\s"'=])[^\s:"'=]+:\S+@(?:tcp|unix)\(/,
    /PRIVATE KEY-----/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);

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
    if ([...this.#secrets].some(holds) || hasCredentials(value)) return MASK;
    return maskUserName(value);
  }

  /** Free text, such as an error's message, with its secrets masked. */
  text(text: string): string {
    const quotedValuesMasked = text.replace(/"([^"]*)"/g, (_, quoted: string) => `"${this.value(quoted)}"`);
    const knownMasked = [...this.#secrets]
      .filter(({ length }) => length >= MIN_SEARCHED_LENGTH)
      // One secret may be a part of another.
      .sort((a, b) => b.length - a.length)
      .reduce((result, secret) => result.replaceAll(secret, MASK), maskText(quotedValuesMasked));
    // Where a credential ends is not known, so the rest of the text goes with it.
    const start = knownMasked.search(CREDENTIALS);
    return maskUserName(start < 0 ? knownMasked : knownMasked.slice(0, start) + MASK);
  }

  /** The reason that a condition gives. The value of a setting in it is shown only if `env` shows it, or if it is a switch. */
  reason(reason: string): string {
    const isShown = this.#environment.getProperty('management.endpoint.env.show-values')?.toLowerCase() === 'always';
    const quotedValue = /(?<= is ")(?!(?:true|false)")[^]*?(?="(?:$|[ ,;)]))/g;
    return isShown ? this.text(reason) : this.text(reason).replace(quotedValue, MASK);
  }

  /** A placeholder is a secret if its value is hidden in the setting that it is written in. */
  #scan(key: string, text: string, isSecret = false): void {
    if (!text.includes('${')) {
      if (text.length >= MIN_NAMED_LENGTH && isSecretKey(key)) this.#secrets.add(text);
      return;
    }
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

/** Also in a URL that is percent-encoded inside another. */
function hasCredentials(value: string): boolean {
  if (CREDENTIALS.test(value)) return true;
  const decoded = unescape(value);
  return decoded !== value && (CREDENTIALS.test(decoded) || maskText(decoded) !== decoded);
}

/** A URL's user name with no password is often a token. */
function maskUserName(text: string): string {
  return text.replace(/:\/\/[^\s:/@]+@/g, `://${MASK}@`);
}

function placeholdersIn(text: string): string[] {
  return Array.from(text.matchAll(/\$\{([^${}:]+)[:}]/g), ([, name]) => name!);
}
