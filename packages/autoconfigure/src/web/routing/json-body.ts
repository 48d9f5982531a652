import type { IncomingHttpHeaders } from 'node:http';
import { clientError } from './error-response.js';

const BYTE_ORDER_MARK = 0xfeff;

/** Parses the JSON body of a request to an `HttpRoute`. An empty one is `undefined`. Its errors have a `statusCode`. */
export function parseJsonBody(bytes: Buffer, headers: IncomingHttpHeaders): unknown {
  if (bytes.length === 0) return undefined;
  try {
    const text = decode(bytes, headers['content-type'] ?? '');
    // A key can be spelled with escapes. The reviver is slow, so other bodies are parsed without it.
    return JSON.parse(text, text.includes('proto') || text.includes('\\u00') ? refusePrototypes : undefined);
  } catch (error) {
    // Checked only now, because a plugin may have decompressed the body and left the header.
    const encoding = headers['content-encoding'] ?? 'identity';
    if (encoding !== 'identity') throw clientError(415, 'A compressed body is not supported.');
    throw 'statusCode' in (error as Error) ? error : clientError(400, 'The body is not valid JSON.');
  }
}

function decode(bytes: Buffer, contentType: string): string {
  const charset = contentType.includes(';') ? /;\s*charset="?([^\s";]+)/i.exec(contentType)?.[1] : undefined;
  if (charset === undefined || charset.toLowerCase() === 'utf-8') {
    const text = bytes.toString();
    // Invalid bytes become U+FFFD, which the strict decoder tells from a real one.
    if (!text.includes('\ufffd')) return text.charCodeAt(0) === BYTE_ORDER_MARK ? text.slice(1) : text;
  }
  return strictDecoder(charset ?? 'utf-8').decode(bytes);
}

function strictDecoder(charset: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw clientError(415, "The body's charset is not supported.");
  }
}

/** Code that merges such a key into another object would change a prototype. */
function refusePrototypes(key: string, value: unknown): unknown {
  if (key === '__proto__' || (key === 'constructor' && Object.hasOwn(Object(value) as object, 'prototype'))) {
    throw clientError(400, `The body has the forbidden key "${key}".`);
  }
  return value;
}
