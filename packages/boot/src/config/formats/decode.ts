import { isUtf8 } from 'node:buffer';
import type { StartupWarning } from '@vernal/core';
import { ConfigSyntaxError } from '../errors.js';
import { Lines } from './lines.js';

/** What Windows-1252 has at 0x80 to 0x9F, where it differs from Latin-1. Node 20's `TextDecoder` gets these wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252. Line ends become `\n`. Throws an error
 * that names the file for any other content.
 */
export function decodeText(bytes: Buffer, name: string): string {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff')
    throw new ConfigSyntaxError(name, 'it is in UTF-32', { advice: SAVE_AS_UTF8 });

  // Without a mark, UTF-16 is detected by the zero byte of its first character, which is ASCII in these formats.
  const bigEndian = mark.startsWith('feff') || /^00(?!00)../.test(mark);
  const utf16 = bigEndian || mark.startsWith('fffe') || /^(?!00)..00/.test(mark);
  if (utf16 && bytes.length % 2 !== 0) {
    throw new ConfigSyntaxError(name, 'it is in UTF-16 but ends in half a character', { advice: SAVE_AS_UTF8 });
  }
  const marked = mark.startsWith('efbbbf');
  const decoded = utf16
    ? (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le')
    : marked
      ? bytes.toString('utf8')
      : decodeBytes(bytes);
  // Files that were joined have a mark at the start of each part.
  const text = decoded.replace(/\r\n?/g, '\n').replace(/^\uFEFF+/gm, '');

  const fail = (at: number, reason: string): Error => new Lines({ name, text }).syntaxError(at, reason, SAVE_AS_UTF8);
  if (marked && !isUtf8(bytes))
    throw fail(text.indexOf('\uFFFD'), 'it is marked as UTF-8 but holds bytes that are not');
  if (text.includes('\0')) throw fail(text.indexOf('\0'), 'it holds a zero byte, so it is binary or mixes encodings');
  return text;
}

/** UTF-8 if the bytes are valid as that, else Windows-1252, which covers Latin-1. It never fails. */
export function decodeBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]!);
}

/** A warning for bytes that were read as Windows-1252 but look like another code page, or like damaged UTF-8. */
export function encodingWarning(bytes: Buffer, name: string): StartupWarning | undefined {
  if (isUtf8(bytes) || bytes.includes(0)) return undefined;
  const text = bytes.toString('latin1');
  const at = text.search(/[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]/);
  if (at < 0) return undefined;
  const place = new Lines({ name, text }).describe(at);
  const message = `${name} was read as Windows-1252, but it seems to hold another encoding (${place}).`;
  return { code: 'DOUBTFUL_ENCODING', message, fix: SAVE_AS_UTF8 };
}
