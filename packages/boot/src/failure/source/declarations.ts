import type { SourcePosition } from '@vernal/core';
import { escapeRegExp } from './escape-regexp.js';

/** A class, a member or a parameter as the source has it. */
export interface Declaration extends SourcePosition {
  /** The name that its type annotation consists of, for a parameter or a field. */
  readonly typeName?: string | undefined;
}

const COMMENT_OR_TEXT = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/g;
const DECORATORS_OR_SPACE = /^(?:\s|@[\w$.]+(?:\(\s*\))?)*/;

/**
 * Finds a bean's declaration, or the injection point or method that `point` names. A source map alone is not
 * enough: it knows where a decorator ran and nothing of parameters, and some compilers map that to the end of the class.
 */
export function findDeclaration(source: string, near: SourcePosition, label: string, point = ''): Declaration {
  const code = source.replace(COMMENT_OR_TEXT, blank);
  const at = (offset: number): SourcePosition => positionAt(code, offset, near.file);
  const [className = '', method] = label.split('.');
  const declarations = [...code.matchAll(new RegExp(`\\bclass\\s+${escapeRegExp(className)}(?![\\w$])`, 'g'))];
  const start = (declarations.findLast(({ index }) => at(index).line <= near.line) ?? declarations[0])?.index;
  if (start === undefined) return near;

  const body = code.indexOf('{', start + outline(code, start, '<({').indexOf('{'));
  const members = outline(code, body + 1, '({[');
  const [, field] = /^field (.+)$/.exec(point) ?? [];
  const [, parameter] = /parameter (\d+)$/.exec(point) ?? [];
  const [, hook] = /^([\w$#]+)\(\)$/.exec(point) ?? [];
  const name = method ?? field ?? hook ?? (point.includes('constructor') && 'constructor');
  const member = name && new RegExp(`(?<![\\w$@.]|[:=]\\s*)${escapeRegExp(name)}\\s*[(<!?:;=]`).exec(members);
  if (!member) return at(start);

  const offset = body + 1 + member.index;
  if (field && !method) return { ...at(offset), typeName: typeNameIn(members.slice(member.index)) };
  if (!parameter) return at(offset);
  const open = body + 1 + members.indexOf('(', member.index);
  const parameters = outline(code, open + 1, '<({[').split(',');
  const text = parameters[Number(parameter) - 1];
  if (!text?.trim()) return at(offset);
  const before = parameters.slice(0, Number(parameter) - 1).reduce((length, each) => length + each.length + 1, 0);
  return { ...at(open + 1 + before + DECORATORS_OR_SPACE.exec(text)![0].length), typeName: typeNameIn(text) };
}

/** The code from `start` to the end of its block, with all that lies inside these kinds of bracket blanked. */
function outline(code: string, start: number, openers: string): string {
  const closers = [...openers].map((opener) => ')}]>'['({[<'.indexOf(opener)]);
  let depth = 0;
  let text = '';
  for (let index = start; index < code.length; index++) {
    const character = code[index]!;
    const closes = closers.includes(character) && !(character === '>' && code[index - 1] === '=');
    if (closes && --depth < 0) break;
    text += depth === 0 ? character : ' ';
    if (openers.includes(character)) depth++;
  }
  return text;
}

function typeNameIn(declaration: string): string | undefined {
  return /^[^:;=]*:\s*([\w$]+)[ \t]*(?:[;=\r\n]|$)/.exec(declaration)?.[1];
}

function positionAt(code: string, offset: number, file: string): SourcePosition {
  const lines = code.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
}

function blank(text: string): string {
  return text.replace(/[^\n]/g, ' ');
}
