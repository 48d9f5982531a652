import type { Environment } from '@vernal/core';
import {
  PropertyPathView,
  isSecretKey,
  MASK,
  maskText,
  MAX_SIZE,
  ResolvedValue,
  type Setting,
  sourcesOf,
} from '@vernal/core/internal';

type Variables = Readonly<Record<string, string | undefined>>;

/** Matches `key: "value"`, but not tsyringe's `dependency token: "Name"`, which is no secret. */
const QUOTED_PAIR = /(?<![\w.-]|dependency )(["']?)([\w.-]{1,80})\1(: ?)(["'])((?:\\.|(?!\4)[^\\\n])+)\4/g;
const AUTHORIZATION = /\b(Bearer|Basic) (?=[a-z]*[^a-z\s.])[\w+/=.~-]{8,}/g;
const URL_USER = /:\/\/[^\s:/]*:/;
/** The path of a key file. It is no secret itself, and a report about that file has to show it. */
const KEY_FILE = /^(file:|classpath:)?[\w./\\-]+\.(pem|key|p12|pfx|jks|der)$/;
const MIN_SECRET_LENGTH = 4;

/**
 * Gives a function that hides secrets in any text. A library's message quotes a value without its key, so besides what
 * looks like a secret it hides each value that the application was given under a secret key.
 */
export function createMask(environment: Environment | undefined, variables: Variables): (text: string) => string {
  const secrets = new Set([...settingsOf(environment), ...Object.entries(variables)].flatMap(secretsIn));
  const known = [...secrets]
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH && !/^(true|false)$/i.test(secret))
    .sort((a, b) => b.length - a.length);
  return (text) =>
    maskText(known.reduce(hide, text))
      .replace(AUTHORIZATION, `$1 ${MASK}`)
      .replace(QUOTED_PAIR, (pair, keyQuote: string, key: string, colon: string, quote: string) =>
        isSecretKey(key) ? `${keyQuote}${key}${keyQuote}${colon}${quote}${MASK}${quote}` : pair,
      );
}

function settingsOf(environment: Environment | undefined): [key: string, value: string][] {
  const sources = environment ? sourcesOf(environment) : [];
  // The failure may be that placeholders expand without bound, so the total size of resolved text is limited.
  let remaining = MAX_SIZE;
  const resolve = (setting: Setting): string[] => {
    if (remaining < 0 || !setting.text.includes('${')) return [];
    const { text } = ResolvedValue.of(setting, sources);
    return (remaining -= text.length) < 0 ? [] : [text];
  };
  return sources.flatMap((source) =>
    orEmpty(() => [...PropertyPathView.root([source]).settings()]).flatMap((setting) => {
      const resolved = orEmpty(() => resolve(setting));
      const literal = setting.text.includes('${') ? [] : [setting.text];
      return [...literal, ...resolved].map((value): [string, string] => [setting.name, value]);
    }),
  );
}

function secretsIn([key, value = '']: [string, string | undefined]): string[] {
  // `PWD` is the shell's working directory, not a password.
  const whole = isSecretKey(key) && key !== 'PWD' && !KEY_FILE.test(value) ? [value.trim()] : [];
  const user = URL_USER.exec(value);
  const inUrl = user ? [value.slice(user.index + user[0].length, Math.max(value.lastIndexOf('@'), 0))] : [];
  return [...whole, ...inUrl].flatMap((secret) => [
    secret,
    JSON.stringify(secret).slice(1, -1),
    ...orEmpty(() => [encodeURIComponent(secret)]),
    ...orEmpty(() => [decodeURIComponent(secret)]),
  ]);
}

/** A password such as `postgres` or `shop` is also a part of keys, paths and URLs, which stay readable. */
function hide(text: string, secret: string): string {
  if (!text.includes(secret)) return text;
  const isWord = /^([a-z]{1,11}|\d{1,5})$/i.test(secret);
  return text.replaceAll(isWord ? new RegExp(`(?<![\\w./-])${secret}(?![\\w/-]|\\.\\w|://)`, 'g') : secret, MASK);
}

/** Reading a setting may throw, since the configuration may be the cause of the failure. */
function orEmpty<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}
