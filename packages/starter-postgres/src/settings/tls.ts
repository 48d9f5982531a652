import { type Environment, InvalidPropertyError } from '@vernal/boot';
import { Client, type ClientConfig } from 'pg';
import type { ConnectionOptions } from 'pg-connection-string';
import type { UrlSetting } from './url-setting.js';

const OFF = /^(false|0|no|off|none|disabled?|allow)$/i;
/** The names, in lower case and without separators, that this and other drivers give to the switch for TLS. */
const TLS_SWITCH = /^(pg|use|require|enable|force)?(ssl|tls)(mode|enabled?|required?|accept)?$|^encrypt$/;
const ADVICE = 'Put sslmode=verify-full in the URL, or sslmode=disable to connect without TLS.';

/** The driver's option for a value of the `ssl` parameter that its parser leaves as text, and would then drop. */
export function sslOptionOf(value: string): ConnectionOptions['ssl'] {
  if (OFF.test(value)) return undefined;
  return value.toLowerCase() === 'no-verify' ? { rejectUnauthorized: false } : true;
}

/** Whether the driver would use TLS with these options, which may be because of `PGSSLMODE`. */
export function usesTls({ ssl, connectionString }: ClientConfig): boolean {
  return Boolean(new Client({ ssl, connectionString }).ssl);
}

/** Call it if the connection would be in plain text. It throws if the URL, a setting or a variable asks for TLS. */
export function refuseIgnoredTlsRequest({ key, url }: UrlSetting, environment: Environment): void {
  const refuse = (key: string, reason: string): never => {
    throw new InvalidPropertyError({ key, origin: environment.getOrigin(key), reason, advice: ADVICE });
  };
  const switches = parametersOf(url).filter(([name]) => isTlsSwitch(name));
  const request = switches.find(([name, value]) => !OFF.test(value) && (value !== '' || !/mode/i.test(name)));
  if (request) refuse(key, `asks for TLS with its parameter ${request[0]}, but the driver would connect without it`);
  // A URL that switches TLS off wins over the other settings.
  if (switches.some(([, value]) => OFF.test(value))) return;

  for (const [name, value] of tlsSettings(environment)) {
    if (value && !OFF.test(value.trim())) refuse(name, 'asks for TLS, but the driver does not read it with this value');
  }
}

function isTlsSwitch(name: string): boolean {
  return TLS_SWITCH.test(name.toLowerCase().replace(/[^a-z]/g, ''));
}

/** A parameter after a mistyped separator counts too. */
function parametersOf(url: string): [name: string, value: string][] {
  const parameters = url.slice(url.includes('?') ? url.indexOf('?') + 1 : url.length);
  return [...new URLSearchParams(parameters.replace(/[;?]/g, '&'))];
}

function tlsSettings(environment: Environment): [key: string, value: string | undefined][] {
  const names = ['ssl', 'ssl.enabled', 'ssl.mode', 'ssl-mode', 'tls', 'tls.enabled', 'use-ssl'];
  const prefixes = ['vernal.datasource', 'vernal.datasource.hikari', 'vernal.datasource.hikari.data-source-properties'];
  const keys = [...prefixes.flatMap((prefix) => names.map((name) => `${prefix}.${name}`)), 'PGSSLMODE', 'PGREQUIRESSL'];
  return keys
    .filter((key) => environment.containsProperty(key))
    .map((key) => [environment.explain(key)[0]?.key ?? key, environment.getProperty(key)]);
}
