import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { BeanReference, SourcePosition } from '@vernal/core';
import { type Declaration, findDeclaration } from './declarations.js';
import { SourceFiles } from './source-files.js';

const ABSOLUTE_PATH = /(?<![^\s(])((?:[A-Z]:\\|\/)[^\s:()]*[^\s:().,])(?::(\d+)(?![:\d]))?/g;

/** Maps a position in running code to the original source. With a bean's `label` and a `point`, it finds their line. */
export function findOriginal(
  files: SourceFiles,
  position: SourcePosition,
  label?: string,
  point?: string,
): Declaration {
  const original = files.original(position);
  return label === undefined ? original : findDeclaration(files, original, label, point);
}

/** Formats locations for a report: in the original source, and relative to the working directory. */
export class SourceLocationFormatter {
  readonly files = new SourceFiles();

  constructor(private readonly cwd: string) {}

  /** A path relative to the working directory. One outside that directory stays absolute. */
  formatPath(file: string): string {
    const path = isAbsolute(file) ? relative(this.cwd, file) : file;
    return path.split(sep)[0] === '..' ? file : path.split(sep).join('/') || '.';
  }

  /** `src/orders.ts:14`, for a position that is already in the original source. */
  formatPosition({ file, line }: SourcePosition): string {
    return `${this.formatPath(file)}:${line}`;
  }

  /** `src/orders.ts` for a compiled file, and `src/orders.ts:14` for a position in running code. */
  formatOriginal(place: SourcePosition | string): string {
    return typeof place === 'string'
      ? this.formatPath(this.files.originalFile(place))
      : this.formatPosition(this.files.original(place));
  }

  /** The first line of a file that contains one of these texts, or only the file if none does. */
  formatLineWith(file: string, ...texts: string[]): string {
    const lines = this.files.text(file)?.split('\n') ?? [];
    const line = lines.findIndex((each) => texts.some((text) => each.includes(text))) + 1;
    return line > 0 ? this.formatPosition({ file, line, column: 1 }) : this.formatPath(file);
  }

  /** Where a bean, or one of its injection points, is declared. */
  findDeclaration({ position, label }: BeanReference, point?: string): Declaration | undefined {
    return position && findOriginal(this.files, position, label, point);
  }

  /** {@link findDeclaration} as text. There is none for a bean of an installed package, which the user cannot edit. */
  formatBean(bean: BeanReference, point?: string): string | undefined {
    const declaration = this.findDeclaration(bean, point);
    return declaration && !this.isLibrary(declaration.file) ? this.formatPosition(declaration) : undefined;
  }

  /** A text, followed by the bean's location in parentheses if it has one. */
  withLocation(bean: BeanReference, text = bean.label, point?: string): string {
    const location = this.formatBean(bean, point);
    return location === undefined ? text : `${text} (${location})`;
  }

  /** A text with the absolute paths in it formatted like any other location. */
  formatPathsIn(text: string): string {
    // If the working directory is the root, the path of a URL would look like a file below it.
    const isBelowCwd = (file: string): boolean => this.cwd !== dirname(this.cwd) && file.startsWith(this.cwd + sep);
    return text.replace(ABSOLUTE_PATH, (match, file: string, line: string | undefined) => {
      if (line) return this.formatOriginal({ file, line: Number(line), column: Number.MAX_SAFE_INTEGER });
      return isBelowCwd(file) ? this.formatOriginal(file) : match;
    });
  }

  /** Whether a file belongs to Node, to an installed package, or to Vernal, which may be linked from elsewhere. */
  isLibrary(file: string): boolean {
    if (/^node:|(^|[\\/])node_modules[\\/]/.test(file)) return true;
    const isLast = (folder: string): boolean => folder === this.cwd || folder === dirname(folder);
    for (let folder = dirname(file); !isLast(folder); folder = dirname(folder)) {
      const manifest = this.files.text(join(folder, 'package.json'));
      if (manifest !== undefined) return /"name":\s*"(@vernal\/|vernal")/.test(manifest);
    }
    return false;
  }
}
