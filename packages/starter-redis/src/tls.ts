import { type Environment, InvalidPropertyError, mapOf } from '@vernal/boot';

const PREFIX = 'vernal.data.redis';
/** Other clients' names for a switch, and the words in the names of their TLS options. */
const SWITCH = /^(use|enable)?[-_]?(ssl|tls|secure)([-_]?(mode|enabled))?$/i;
const OPTION = /ssl|tls|cert|verify[-_]?peer|reject[-_]?unauthorized/i;
const ON = /^(|1|true|yes|on|required?|verify[-_](ca|full))$/i;
const OFF = /^(0|false|no|off|disabled?)$/i;

/**
 * Whether the URL's query or a setting turns TLS on, where the scheme and `ssl.enabled` have not. One that asks for
 * TLS in a way that the starter cannot follow is refused, so that it never connects in plain text by mistake.
 */
export function asksForTls(environment: Environment, urlKey: string | undefined): boolean {
  const mentions = [...inSettings(environment), ...(urlKey ? inUrl(environment, urlKey) : [])];
  const switches = mentions.filter(({ isSwitch }) => isSwitch);
  if (switches.some(({ value }) => ON.test(value))) return true;

  const isSwitchedOff = switches.length > 0 && switches.every(({ value }) => OFF.test(value));
  const unclear = mentions.find(({ value }) => !OFF.test(value));
  if (isSwitchedOff || !unclear) return false;
  throw new InvalidPropertyError({
    key: unclear.key,
    origin: environment.getOrigin(unclear.key),
    reason: `${unclear.description} that the starter does not read, so the connection would be in plain text`,
    advice: `Use a rediss:// URL or set ${PREFIX}.ssl.enabled to true. A RedisClientCustomizer can set certificates.`,
  });
}

interface Mention {
  readonly key: string;
  readonly value: string;
  readonly isSwitch: boolean;
  readonly description: string;
}

function inUrl(environment: Environment, key: string): Mention[] {
  const query = /\?([^#]*)/.exec(environment.getRequiredProperty(key).trim())?.[1] ?? '';
  return [...new URLSearchParams(query.replaceAll(';', '&'))]
    .filter(([name]) => SWITCH.test(name) || OPTION.test(name))
    .map(([name, value]) => ({ key, value, isSwitch: SWITCH.test(name), description: 'has a TLS parameter' }));
}

function inSettings(environment: Environment): Mention[] {
  const switches = ['tls', 'ssl.enabled', 'tls.enabled', 'use-ssl', 'use-tls'];
  const options = ['ssl', 'tls']
    .filter((group) => !environment.getProperty(`${PREFIX}.${group}`))
    .flatMap((group) => {
      const entries = environment.getProperty(`${PREFIX}.${group}`, mapOf(String)) ?? {};
      return Object.keys(entries).map((name) => `${group}.${name}`);
    });
  return [...new Set([...switches, ...options])].flatMap((name) => {
    const key = `${PREFIX}.${name}`;
    const value = environment.getProperty(key)?.trim();
    if (!value) return [];
    const spelling = environment.explain(key)[0]?.key ?? key;
    return { key: spelling, value, isSwitch: switches.includes(name), description: 'is a TLS setting' };
  });
}
