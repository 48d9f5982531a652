import { readFileSync } from 'node:fs';
import { findSourceMap, SourceMap, type SourceMapPayload, type SourceMapping } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { SourcePosition } from '@vernal/core';
import { type SourceToken, tokenize } from '@vernal/core/internal';

interface LocatedMap {
  readonly map: SourceMap;
  /** What the map's sources are relative to. */
  readonly base: URL;
}

/** Reads files and their source maps, each once. A file or a map that cannot be read is treated as missing. */
export class SourceFiles {
  readonly #texts = new Map<string, string | undefined>();
  readonly #tokens = new Map<string, readonly SourceToken[]>();
  readonly #maps = new Map<string, LocatedMap | undefined>();

  /** A file's text. For a source that was not deployed, it is the text embedded in its source map. */
  text(file: string): string | undefined {
    if (!this.#texts.has(file)) this.#texts.set(file, read(file));
    return this.#texts.get(file);
  }

  /** Whether a file can be read. */
  exists(file: string): boolean {
    return this.text(file) !== undefined;
  }

  /** A file's tokens. Empty if it cannot be read. */
  tokens(file: string): readonly SourceToken[] {
    if (!this.#tokens.has(file)) this.#tokens.set(file, tokenize(this.text(file) ?? '', file));
    return this.#tokens.get(file)!;
  }

  /** The original of a position in running code, which a loader such as tsx may have compiled in memory. */
  original(position: SourcePosition): SourcePosition {
    const map = findSourceMap(position.file);
    const loaded = map && { map, base: pathToFileURL(position.file) };
    return this.#applyMap(position, this.#mapOf(position.file) ?? loaded);
  }

  /** The original of a stack frame. Only maps on disk count, since Node has already applied the ones it loaded. */
  originalFrame(frame: SourcePosition): SourcePosition {
    return this.#applyMap(frame, this.#mapOf(frame.file));
  }

  /** The file that a file was compiled from, if it was only one. */
  originalFile(file: string): string {
    const located = this.#mapOf(file);
    const source = located && onlySourceOf(located);
    return source ? pathOf(source, located) : file;
  }

  #applyMap(position: SourcePosition, located: LocatedMap | undefined): SourcePosition {
    if (!located) return position;
    const entry: Partial<SourceMapping> = located.map.findEntry(position.line - 1, position.column - 1);
    // A compiler's helper at the top of a file maps to nothing, but it is still part of that file.
    const { originalSource = onlySourceOf(located), originalLine = 0, originalColumn = 0 } = entry;
    if (!originalSource) return position;
    const file = pathOf(originalSource, located);
    const { sources, sourcesContent } = located.map.payload as Partial<SourceMapPayload>;
    const embedded = sourcesContent?.[sources?.indexOf(originalSource) ?? -1];
    if (embedded) this.#texts.set(file, embedded);
    return { file, line: originalLine + 1, column: originalColumn + 1 };
  }

  #mapOf(file: string): LocatedMap | undefined {
    if (!this.#maps.has(file)) this.#maps.set(file, readMap(file, this.text(file) ?? ''));
    return this.#maps.get(file);
  }
}

function readMap(file: string, code: string): LocatedMap | undefined {
  const reference = [...code.matchAll(/^\/\/[#@] sourceMappingURL=(.+)$/gm)].at(-1)?.[1]?.trim();
  if (reference === undefined) return undefined;
  try {
    const [, isBase64, inline] = /^data:[^,]*?(;base64)?,(.*)$/.exec(reference) ?? [];
    const base = new URL(inline === undefined ? reference : '', pathToFileURL(file));
    const json =
      inline === undefined
        ? readFileSync(base, 'utf8')
        : isBase64
          ? Buffer.from(inline, 'base64').toString()
          : decodeURIComponent(inline);
    return { map: new SourceMap(JSON.parse(json) as SourceMapPayload), base };
  } catch {
    return undefined;
  }
}

function onlySourceOf({ map }: LocatedMap): string | undefined {
  const { sources } = map.payload as Partial<SourceMapPayload>;
  return sources?.length === 1 ? sources[0] : undefined;
}

/** A source that is no local file, such as `webpack://shop/./src/main.ts`, keeps the path that its URL holds. */
function pathOf(source: string, { map, base }: LocatedMap): string {
  const root = /^(\w+:|\/)/.test(source) ? '' : (map.payload.sourceRoot ?? '').replace(/[^/]$/, '$&/');
  try {
    const url = new URL(root + source, base);
    return url.protocol === 'file:' ? fileURLToPath(url) : decodeURIComponent(url.pathname.slice(1));
  } catch {
    return source;
  }
}

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
