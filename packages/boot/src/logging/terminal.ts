/** The terminal's codes for colours and styles. */
export const ANSI = {
  normal: 0,
  bold: 1,
  faint: 2,
  italic: 3,
  underline: 4,
  black: 30,
  red: 31,
  green: 32,
  yellow: 33,
  blue: 34,
  magenta: 35,
  cyan: 36,
  white: 37,
  default: 39,
} as const;

/** A text in a colour or a style, or as it is where colours are off. */
export function paint(text: string, style: keyof typeof ANSI, isColoured: boolean): string {
  return isColoured ? `\x1b[${ANSI[style]}m${text}\x1b[0m` : text;
}

const SHORT_ESCAPES: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r' };

/** Escapes line breaks, and the control characters with which a value could redraw a terminal. JSON stays valid. */
export function escapeControls(text: string): string {
  return text.replace(
    /(?!\t)[\p{Cc}\u2028\u2029]/gu,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
