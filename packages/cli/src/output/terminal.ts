import type { Failure } from '../probe/protocol.js';

/** Writes lines to standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Writes lines to standard error. */
export function printError(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** Formats the output of `--json`. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, undefined, 2);
}

/** Users' text on one line, with its control characters escaped so that a terminal does not interpret them. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** `1 bean`, `2 beans`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** A failure report under a line of its own. The report's first line says that a start failed, and none was tried. */
export function problemsText(subject: string, { problems, text }: Failure): string {
  return `${oneLine(subject)}: ${count(problems.length, 'problem')}${text.slice(text.indexOf('\n'))}`;
}
