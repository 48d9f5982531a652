const SHORT_FORMS: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r' };

/** Escapes line breaks, and the control characters with which a value could redraw a terminal. JSON stays JSON. */
export function escapeControls(text: string): string {
  return text.replace(
    /(?!\t)[\p{Cc}\u2028\u2029]/gu,
    (character) => SHORT_FORMS[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
