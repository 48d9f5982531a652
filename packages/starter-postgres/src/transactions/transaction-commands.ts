import type { TransactionOptions } from '@vernal/autoconfigure/data';

/** What a statement does to the transaction that it runs in. */
export type TransactionCommand =
  /** `modes` is the rest of the statement, such as `ISOLATION LEVEL SERIALIZABLE`. */
  | { readonly kind: 'begin'; readonly modes: string }
  | { readonly kind: 'commit' | 'rollback' | 'savepoint' | 'rollback-to-savepoint' | 'set-isolation' }
  /** It would end the transaction in a way that a savepoint cannot imitate, such as a `COMMIT` among other statements. */
  | { readonly kind: 'unsupported' };

const MAY_HOLD_COMMAND = /(?:^|;|\*\/|--.*\n)\s*(?:begin|start|commit|end|rollback|abort|savepoint|prepare|set)\b/i;
const QUOTED_OR_COMMENT =
  /--.*|\/\*|(?<![\w$])e'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|(?<![\w$])(\$(?:[^\s\d$;'"(),][^\s$;'"(),]*)?\$)[^]*?\1/gi;

/** The transaction modes of these options, as `BEGIN` and `SET TRANSACTION` take them. */
export function modesOf({ isolation, readOnly }: TransactionOptions): string {
  const level = isolation && `ISOLATION LEVEL ${isolation.replace('-', ' ')}`;
  return [level, readOnly && 'READ ONLY'].filter(Boolean).join(' ');
}

/** Reads the first argument of the driver's `query`. It gives `undefined` for an ordinary statement. */
export function commandOf(query: unknown): TransactionCommand | undefined {
  const text = typeof query === 'string' ? query : (query as { text?: unknown } | null | undefined)?.text;
  if (typeof text !== 'string' || !MAY_HOLD_COMMAND.test(text)) return undefined;
  const commands = statementsOf(text).map(parseCommand);
  if (commands.length === 1) return commands[0];
  const has = (...kinds: string[]): boolean => commands.some((command) => command && kinds.includes(command.kind));
  if (has('begin', 'commit', 'rollback', 'unsupported')) return { kind: 'unsupported' };
  return commands.find((command) => command?.kind === 'savepoint' || command?.kind === 'rollback-to-savepoint');
}

function parseCommand(statement: string): TransactionCommand | undefined {
  const begin = /^(?:begin(?: work| transaction)?|start transaction)(?: (.*))?$/.exec(statement);
  if (begin) return { kind: 'begin', modes: begin[1] ?? '' };
  if (/^rollback( work| transaction)? to\b/.test(statement)) return { kind: 'rollback-to-savepoint' };
  if (/^(commit|end)( work| transaction)?( and no chain)?$/.test(statement)) return { kind: 'commit' };
  if (/^(rollback|abort)( work| transaction)?( and no chain)?$/.test(statement)) return { kind: 'rollback' };
  if (/^(commit|end|rollback|abort)\b|^prepare transaction \?/.test(statement)) return { kind: 'unsupported' };
  if (/^savepoint\b/.test(statement)) return { kind: 'savepoint' };
  return statement.startsWith('set transaction isolation level') ? { kind: 'set-isolation' } : undefined;
}

/** The statements of a text in lower case, with single spaces, no comments, and `?` for everything in quotes. */
function statementsOf(text: string): string[] {
  let bare = '';
  let position = 0;
  const pattern = new RegExp(QUOTED_OR_COMMENT);
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    bare += text.slice(position, match.index) + (/^(--|\/\*)/.test(match[0]) ? ' ' : ' ? ');
    if (match[0] === '/*') pattern.lastIndex = endOfComment(text, pattern.lastIndex);
    position = pattern.lastIndex;
  }
  bare = (bare + text.slice(position)).toLowerCase().replace(/\s+/g, ' ');
  // The body of a function in the standard's syntax has semicolons, and an END that commits nothing.
  const statements = bare.replace(/\bbegin atomic\b(?:.*?;)?? ?end\b(?= ?(;|$))/g, '?').split(';');
  return statements.map((statement) => statement.trim()).filter(Boolean);
}

/** PostgreSQL's block comments nest. */
function endOfComment(text: string, start: number): number {
  const marker = /\/\*|\*\//g;
  marker.lastIndex = start;
  for (let depth = 1; depth > 0;) {
    const match = marker.exec(text);
    if (!match) return text.length;
    depth += match[0] === '/*' ? 1 : -1;
  }
  return marker.lastIndex;
}
