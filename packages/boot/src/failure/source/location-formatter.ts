import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { BeanReference, SourcePosition } from '@vernal/core';
import { type Declaration, findDeclaration } from './declarations.js';
import { SourceFiles } from './source-files.js';

const QUOTED_PATH = /(?<![^\s(])((?:[A-Z]:\\|\/)[^\s:()]*[^\s:().,])(?::(\d+)(?![:\d]))?/g;

/** The place in the original source of a position in running code: of the bean and its point, where they are named. */
export function findOriginal(
  files: SourceFiles,
  position: SourcePosition,
  label?: string,
  point?: string,
): Declaration {
  const original = files.original(position);
  const source = label === undefined ? undefined : files.text(original.file);
  return source === undefined ? original : findDeclaration(source, original, label!, point);
}

/** Words places as a report shows them: in the original source, and relative to the working directory. */
export class SourceLocationFormatter {
  readonly files = new SourceFiles();

  constructor(private readonly cwd: string) {}

  /** A path as it is shown. One outside the working directory stays absolute. */
  path(file: string): string {
    const way = isAbsolute(file) ? relative(this.cwd, file) : file;
    return way.split(sep)[0] === '..' ? file : way.split(sep).join('/') || '.';
  }

  /** `src/orders.ts:14`, for a position that is already an original one. */
  line({ file, line }: SourcePosition): string {
    return `${this.path(file)}:${line}`;
  }

  /** `src/orders.ts` for a file, `src/orders.ts:14` for a position in running code. */
  describe(place: SourcePosition | string): string {
    return typeof place === 'string'
      ? this.path(this.files.originalFile(place))
      : this.line(this.files.original(place));
  }

  /** The first line of a file that holds a text, or just the file. */
  search(file: string, text: RegExp): string {
    const line = (this.files.text(file)?.split('\n') ?? []).findIndex((each) => text.test(each)) + 1;
    return line > 0 ? this.line({ file, line, column: 1 }) : this.path(file);
  }

  /** Where a bean, or one of its injection points, is written. */
  declaration({ position, label }: BeanReference, point?: string): Declaration | undefined {
    return position && findOriginal(this.files, position, label, point);
  }

  /** {@link declaration} as it is shown. That of an installed package is left out, as nobody can act on it. */
  bean(bean: BeanReference, point?: string): string | undefined {
    const declaration = this.declaration(bean, point);
    return declaration && !this.isLibrary(declaration.file) ? this.line(declaration) : undefined;
  }

  /** A text, followed by a bean's place in brackets if it has one. */
  cite(bean: BeanReference, text = bean.label, point?: string): string {
    const place = this.bean(bean, point);
    return place === undefined ? text : `${text} (${place})`;
  }

  /** One of Vernal's own messages, with the absolute paths that it quotes worded like any other place. */
  shorten(message: string): string {
    // Below the root lies every path, that of a URL too.
    const isBelowCwd = (file: string): boolean => this.cwd !== dirname(this.cwd) && file.startsWith(this.cwd + sep);
    return message.replace(QUOTED_PATH, (text, file: string, line: string | undefined) => {
      if (line) return this.describe({ file, line: Number(line), column: Number.MAX_SAFE_INTEGER });
      return isBelowCwd(file) ? this.describe(file) : text;
    });
  }

  /** Whether a file is Node's, an installed package's or, however it is linked in, Vernal's. */
  isLibrary(file: string): boolean {
    if (/^node:|(^|[\\/])node_modules[\\/]/.test(file)) return true;
    const isOwn = (folder: string): boolean => folder === this.cwd || folder === dirname(folder);
    for (let folder = dirname(file); !isOwn(folder); folder = dirname(folder)) {
      const manifest = this.files.text(join(folder, 'package.json'));
      if (manifest !== undefined) return /"name":\s*"(@vernal\/|vernal")/.test(manifest);
    }
    return false;
  }
}
