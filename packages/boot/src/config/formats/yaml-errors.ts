import type { ErrorCode } from 'yaml';
import type { Lines } from './lines.js';

/** Advice for a value that was parsed as YAML syntax. */
export const QUOTING_ADVICE = 'Put a value in quotes if it holds ": " or starts with one of ! & * @ % ` { [.';

const INDENTATION_ADVICE = 'Indent it exactly as far as the other keys of its group.';
const ALIGNMENT_ADVICE = 'Indent the keys of one group equally, and the items of one list too. Do not mix the two.';
const KEY_VALUE_ADVICE = 'Write each setting as "key: value", with a space after the colon.';

/** Matches a colon that ends a key. */
const KEY_END = /:(\s|$)/;

/** The error for a quote that starts at an offset and has no end. */
export function unclosedQuoteError(lines: Lines, offset: number): Error {
  const advice = 'Close it. If the value continues on the next line, indent that line further than its key.';
  return lines.syntaxError(offset, 'a quote is not closed', advice);
}

/**
 * Restates an error of the `yaml` library without the terms of the YAML specification. The library reports where
 * parsing failed, which for wrong indentation is often the line before the mistake. This reports the line to change.
 */
export function yamlSyntaxError(lines: Lines, offset: number, code: ErrorCode, message: string): Error {
  const { text } = lines.file;
  const restOfLine = /[^\n]*/.exec(text.slice(offset))![0];
  const error = (reason: string, advice?: string, at = offset): Error => lines.syntaxError(at, reason, advice);
  const start = nextContent(text, offset);
  const startsLine = text.slice(text.lastIndexOf('\n', start - 1) + 1, start).trim() === '';
  const misaligned = (): Error => error('a line does not line up with the lines above it', ALIGNMENT_ADVICE, start);

  if (code === 'TAB_AS_INDENT')
    return error('a tab is used as indentation', 'Indent with spaces.', tabOffset(text, start));
  if (startsLine && /^-\s/.test(text.slice(start, start + 2))) return misaligned();
  if (code === 'BAD_DQ_ESCAPE') {
    const advice = 'Write a backslash as \\\\, or put the value in single quotes.';
    return error('a backslash in double quotes does not start a valid escape', advice);
  }
  if (code === 'BAD_SCALAR_START') {
    if (!/^@[\w.-]+@/.test(restOfLine)) return error('a value starts with a reserved character', QUOTING_ADVICE);
    const advice = 'Maven replaces @name@ at build time, but Vernal does not. Write the value, or a ${placeholder}.';
    return error("a value is a placeholder for Maven's resource filtering", advice);
  }
  if (code === 'BLOCK_AS_IMPLICIT_KEY') {
    if (KEY_END.test(restOfLine.replace(/\s#.*/, ''))) return error('a value holds ": "', QUOTING_ADVICE);
    const advice = `${INDENTATION_ADVICE} A key that has a value cannot also have keys below it.`;
    return error('a line is indented too far', advice, nextKey(text, offset + restOfLine.length));
  }
  if (code === 'MULTILINE_IMPLICIT_KEY' || message.startsWith('Implicit map keys need')) {
    return error('a line has no colon followed by a space', KEY_VALUE_ADVICE, start);
  }
  if (/^Flow (sequence|map).* end with/.test(message)) {
    const [brackets, term] = message.startsWith('Flow map') ? ['{}', 'flow map'] : ['[]', 'flow sequence'];
    const opening = unclosedBracket(text.slice(0, offset), brackets) ?? offset;
    return error(`a ${brackets[0]} (a ${term}) is not closed`, `Close it. ${QUOTING_ADVICE}`, opening);
  }
  if (message.startsWith('Missing ,')) {
    return error('there is a missing , or : between the items in brackets', QUOTING_ADVICE);
  }
  if (startsLine && /^(BAD_INDENT|UNEXPECTED_TOKEN|MISSING_CHAR|BLOCK_IN_FLOW)$/.test(code)) return misaligned();
  if (code === 'UNEXPECTED_TOKEN') return error('a value has text that YAML does not allow here', QUOTING_ADVICE);
  // Some messages end with a piece of the file, which may be a secret.
  return error(message.replace(/(?<! ): .*/s, '').replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()));
}

/** The offset of the next character that is not white space or part of a comment. */
function nextContent(text: string, from: number): number {
  const skipped = /\s+|#[^\n]*/y;
  let offset = from;
  for (skipped.lastIndex = from; skipped.test(text);) offset = skipped.lastIndex;
  return offset < text.length ? offset : from;
}

/** The offset of the first key on a later line. */
function nextKey(text: string, from: number): number {
  const keyEnd = from + Math.max(0, text.slice(from).search(KEY_END));
  return nextContent(text, text.lastIndexOf('\n', keyEnd) + 1);
}

/** The offset of the last opening bracket that has no closing one. Those in quotes and comments do not count. */
function unclosedBracket(text: string, [open, close]: string): number | undefined {
  const opened: number[] = [];
  for (const { 0: token, index } of text.matchAll(/(?<!\w)(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*')|(?<!\S)#.*|[[\]{}]/g)) {
    if (token === open) opened.push(index);
    else if (token === close) opened.pop();
  }
  return opened.at(-1);
}

/** The offset of the last tab at or before an offset. */
function tabOffset(text: string, from: number): number {
  const tab = text.lastIndexOf('\t', from);
  return tab < 0 ? from : tab;
}
