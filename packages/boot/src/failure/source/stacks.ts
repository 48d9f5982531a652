import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourcePosition } from '@vernal/core';
import { fileOfScript } from '@vernal/core/internal';
import type { SourceLocationFormatter } from './location-formatter.js';

const FRAME = /^\s+at (?:(.*?) \(|async )?(.+?):(\d+):(\d+)\)?$/;
/** The getter of an export in CommonJS output. The mistake is in the code that reads the export. */
const EXPORT_GETTER = /^\s+at Object\.get \[as /;

/** The innermost frame of an error that is in the application's own code, before source maps are applied. */
export function ownFrameOf(error: unknown, formatter: SourceLocationFormatter): SourcePosition | undefined {
  return frameLinesOf(error)
    .filter((text) => !EXPORT_GETTER.test(text))
    .map(positionOf)
    .find((frame) => frame && !formatter.isLibrary(formatter.files.originalFrame(frame).file));
}

/** Where the application's own code threw an error, or called what threw it: `src/pool.ts:21`. */
export function throwSiteOf(error: unknown, formatter: SourceLocationFormatter): string | undefined {
  const frame = ownFrameOf(error, formatter);
  return frame && formatter.formatPosition(formatter.files.originalFrame(frame));
}

/** An error's frames, a line each, in the original source. */
export function framesOf(error: unknown, formatter: SourceLocationFormatter): string[] {
  return frameLinesOf(error).map((text) => {
    const frame = positionOf(text);
    if (!frame) return `  ${text.trim()}`;
    const original = formatter.files.originalFrame(frame);
    const place = `${formatter.formatPosition(original)}:${original.column}`;
    const name = FRAME.exec(text)![1];
    return name ? `  at ${name} (${place})` : `  at ${place}`;
  });
}

function frameLinesOf(error: unknown): string[] {
  const { stack } = Object(error) as { stack?: unknown };
  return typeof stack === 'string' ? stack.split(/\r?\n/).filter((line) => /^\s+at /.test(line)) : [];
}

function positionOf(text: string): SourcePosition | undefined {
  const [, , name = '', line, column] = FRAME.exec(text) ?? [];
  const file = name.startsWith('file:///') ? fileURLToPath(name) : fileOfScript(name);
  return isAbsolute(file) ? { file, line: Number(line), column: Number(column) } : undefined;
}
