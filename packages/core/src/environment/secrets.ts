/** What is printed in place of a secret. */
export const MASK = '******';

const SECRET_KEY =
  /passw(or)?d|passphrase|secret|token|credential|(?!(?<=redis.)key.prefix)keys?(?![a-z])|(?<![a-z])(pass|pwd|(?<!ssl.client.)auth|salt)$|authorization|(cookie|webhook(.?ur[il])?)$|otlp.*headers|vcap.services|application.json/;

/** In a sentence a space ends a URL, unless it has a colon that no port follows and an `@` is still to come. */
const SPACED_PASSWORD = /(:\/\/[^\s:/@[]*:)(?!\s|\d{1,5}(?:[\s/?#,;:.)'"]|$))(?:(?!:\/\/)[^@\n]){1,200}@/g;

/** Whether the name of a key or variable suggests that its value is a secret. */
export function isSecretKey(key: string): boolean {
  return SECRET_KEY.test(key.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase());
}

/** The value as it may be printed: hidden if its key names a secret, else with the passwords inside it hidden. */
export function maskValue(key: string, value: string): string {
  return value !== '' && isSecretKey(key) ? MASK : maskWithinValue(value);
}

/** Hides the passwords inside a whole value. Where it is one URL, its password may hold anything. */
export function maskWithinValue(value: string): string {
  return maskText(
    value.replace(/^(\W?[\w+.:-]+)(:\/\/.+)/, (_, scheme: string, rest: string) => scheme + maskUserInfo(rest)),
  );
}

/** Hides the passwords in free text: that of a URL, and parameters such as `password=...`. */
export function maskText(text: string): string {
  return text
    .replace(SPACED_PASSWORD, `$1${MASK}@`)
    .replace(/:\/\/\S+/g, maskUserInfo)
    .replace(/((?:passw(?:or)?d|pwd|secret|token|key)=)(?:(")[^"\n]+"|(')[^'\n]+'|[^\s&;"']+)/gi, `$1$2$3${MASK}$2$3`);
}

/** People leave `@` and `/` unescaped in passwords, so everything up to the last `@` counts. */
function maskUserInfo(url: string): string {
  const colon = url.indexOf(':', 3);
  const at = url.lastIndexOf('@');
  return colon < 0 || at < colon ? url : `${url.slice(0, colon + 1)}${MASK}${url.slice(at)}`;
}

/** A value for an error to hold: cut short if it is long, and hidden if it is secret. */
export function printable(value: string, secret: boolean): string {
  const masked = secret && value !== '' ? MASK : maskWithinValue(value);
  return masked.length > 200 ? `${masked.slice(0, 200)}...` : masked;
}
