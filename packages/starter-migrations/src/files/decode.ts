import { isUtf8 } from 'node:buffer';
import { MigrationFileError } from '../errors.js';

/** In Windows-1252 text: a UTF-8 sequence, or a run of letters that only another alphabet would give. */
const NOT_WINDOWS_1252 = /[\xc2\xc3][\x80-\xbf]|[\xe2\xef\xf0][\x80-\xbf]{2}|[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

/**
 * The text of a file in UTF-8, UTF-16 or else `fallback`, with `\n` for each line end. Text that would reach the database
 * damaged is an error.
 */
export function decodeSql(bytes: Buffer, file: string, fallback: string | undefined): string {
  const unreadable = (reason: string, before?: string): Error =>
    new MigrationFileError(file, {
      description: `The migration ${file} cannot be read: ${reason}.`,
      line: before?.split(/\r\n?|\n/).length,
      action: 'Save it as UTF-8, or name its encoding in vernal.flyway.encoding.',
    });

  const encoding = detectUnicode(bytes) ?? fallback;
  if (encoding === undefined) {
    const latin1 = bytes.toString('latin1');
    const at = latin1.search(NOT_WINDOWS_1252);
    if (at >= 0) throw unreadable('it is neither UTF-8, UTF-16 nor Windows-1252', latin1.slice(0, at));
  }
  let text: string;
  try {
    const decoder = new TextDecoder(encoding ?? 'windows-1252', { fatal: true });
    // Unless it streams, Node.js 20 decodes Windows-1252 as Latin-1.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw unreadable(`it is not valid ${encoding}`);
  }
  if (text.includes('\0')) throw unreadable('it holds a zero byte', text.slice(0, text.indexOf('\0')));
  return text.replace(/\r\n?/g, '\n').replace(/^\uFEFF+/, '');
}

function detectUnicode(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  // SQL begins with an ASCII character, which has a zero byte in UTF-16.
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return start === 'efbbbf' || isUtf8(bytes) ? 'utf-8' : undefined;
}
