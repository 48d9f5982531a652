import { resolve } from 'node:path';
import { parseTsconfig, type TsConfigResult } from 'get-tsconfig';
import type * as Jsonc from 'jsonc-parser';
import { CompileError, errorAt } from './compile-error.js';

/** A `tsconfig.json` with what it inherits. */
export interface TsconfigFile extends TsConfigResult {
  /** Every file that was read for it. */
  readonly files: readonly string[];
}

/** The key under which get-tsconfig caches a file's text. */
const READ_FILE = /^readFileSync:(.+):utf-?8$/;

/** Reads a `tsconfig.json`. The library skips what it cannot parse, and a lost option would change what code means. */
export function readTsconfig(path: string): TsconfigFile {
  const cache = new Map<string, string>();
  const checkFiles = (): string[] =>
    [...cache].flatMap(([key, text]) => {
      const file = READ_FILE.exec(key)?.[1];
      if (file) checkSyntax(file, text.replace(/^\uFEFF/, ''));
      return file ? [resolve(file)] : [];
    });
  let config: TsConfigResult['config'];
  try {
    config = parseTsconfig(path, cache);
  } catch (cause) {
    checkFiles();
    throw new CompileError(`${path} cannot be read: ${(cause as Error).message}`);
  }
  return { path, config, files: checkFiles() };
}

function checkSyntax(file: string, text: string): void {
  if (isPlainJson(text)) return;
  if (text.includes('\0')) throw new CompileError(`${file} seems to be in UTF-16. Save it as UTF-8.`);
  const { parse, printParseErrorCode } = require('jsonc-parser') as typeof Jsonc;
  const errors: Jsonc.ParseError[] = [];
  parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (!errors[0]) return;
  const problem = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  throw errorAt(file, text, errors[0].offset, problem);
}

/** Most files are, and then no other parser has to load. */
function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
