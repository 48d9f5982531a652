/** A file cannot be compiled. The message names the place. */
export class CompileError extends Error {
  override readonly name = 'CompileError';
  readonly code = 'COMPILE_ERROR';

  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    // The compiler's own frames say nothing about the mistake.
    this.stack = `${this.name}: ${message}`;
  }
}

/** An error at an offset of a file's text, with that line quoted. */
export function errorAt(file: string, text: string, offset: number, problem: string): CompileError {
  const before = text.slice(0, offset).split('\n');
  const start = before.at(-1)!;
  const line = text.split(/\r?\n/)[before.length - 1];
  const marker = `${start.replace(/[^\t]/g, ' ')}^`;
  return new CompileError(`${file}:${before.length}:${start.length + 1}: ${problem}\n\n  ${line}\n  ${marker}\n`);
}
