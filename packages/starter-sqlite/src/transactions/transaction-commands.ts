/** What SQL does to the transaction that it runs in. `unsupported` ends it among other statements. */
export type TransactionCommand =
  'begin' | 'commit' | 'rollback' | 'savepoint' | 'rollback-to-savepoint' | 'unsupported';

const MAY_HOLD_COMMAND = /(?:^|;|\*\/|--.*\n)\s*(?:begin|commit|end|rollback|savepoint)\b/i;
const QUOTED_OR_COMMENT = /--.*|\/\*[^]*?\*\/|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/g;
const TRIGGER = /\bcreate (?:temp |temporary )?trigger\b.*?; ?end\b/g;

/** It gives `undefined` for ordinary statements. */
export function commandOf(sql: string): TransactionCommand | undefined {
  if (!MAY_HOLD_COMMAND.test(sql)) return undefined;
  const commands = sql
    .replace(QUOTED_OR_COMMENT, (text) => (/^[-/]/.test(text) ? ' ' : ' ? '))
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(TRIGGER, '?')
    .split(';')
    .map((statement) => statement.trim())
    .filter(Boolean)
    .map(parseCommand);
  if (commands.length === 1) return commands[0];
  const endsTransaction = commands.some((command) => command === 'commit' || command === 'rollback');
  return endsTransaction ? 'unsupported' : commands.find((command) => command?.includes('savepoint'));
}

function parseCommand(statement: string): TransactionCommand | undefined {
  if (/^begin\b/.test(statement)) return 'begin';
  if (/^(commit|end)\b/.test(statement)) return 'commit';
  if (/^rollback\b/.test(statement)) return /\bto\b/.test(statement) ? 'rollback-to-savepoint' : 'rollback';
  return /^savepoint\b/.test(statement) ? 'savepoint' : undefined;
}
