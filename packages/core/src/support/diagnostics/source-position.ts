/** A place in a file as it was run, before any source map is applied. Lines and columns count from 1. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

declare const jest: unknown;

/** `file:line`. For a file that was compiled in memory it is only the file, because its line numbers differ on disk. */
export function describePosition({ file, line }: SourcePosition): string {
  return /\.[cm]?tsx?$|\.jsx$/.test(file) || typeof jest !== 'undefined' ? file : `${file}:${line}`;
}
