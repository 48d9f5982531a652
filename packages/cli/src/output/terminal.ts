/** Writes lines to standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Writes lines to standard error. */
export function printError(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** The form that every `--json` takes. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, undefined, 2);
}

/** Users' text on one line, with its control characters spelt out so that it cannot steer a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** `1 bean`, `2 beans`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}
