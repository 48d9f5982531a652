import { isSecretKey, MASK, maskText } from '@vernal/core/internal';

const COOKIE_FIELD = /cookies?([-_]?header)?$/i;
const COOKIE_HEADER = /(\bcookie["']?: ?["']?)[^\s=;"']+=[^\r\n]*/gi;
const AUTHORIZATION_HEADER = /(\bauthorization["']?: ?["']?(?:Basic|Bearer) )[^\s"']+/gi;
const URL_PASSWORD = /(:\/\/[^\s:/@[]*:)[^\s/]+@/g;

/** Masks the secrets in text that other code wrote, such as an error's message: passwords, and HTTP header lines. */
export function maskSecrets(text: string): string {
  return maskText(text).replace(COOKIE_HEADER, `$1${MASK}`).replace(AUTHORIZATION_HEADER, `$1${MASK}`);
}

/** Masks only the passwords of URLs. This is safe for any message, whereas `key=7` there may well be no secret. */
export function maskUrlPasswords(text: string): string {
  return text.includes('://') ? text.replace(URL_PASSWORD, `$1${MASK}@`) : text;
}

/** Whether the text in a field of this name is masked. A field called just `key` is usually the key of a cache or map. */
export function isSecretField(name: string): boolean {
  return isCookieField(name) || (!/^keys?$/i.test(name) && isSecretKey(name));
}

/** Whether a field holds cookies. If it is an object, its keys are cookie names and all its values are secret. */
export function isCookieField(name: string): boolean {
  return COOKIE_FIELD.test(name);
}

/** Whether an element of a list is the name of a secret header. In Node's `rawHeaders` its value is the next element. */
export function isSecretHeaderName(element: unknown): boolean {
  return typeof element === 'string' && /^((set-)?cookie|(proxy-)?authorization|x-api-key)$/i.test(element);
}
