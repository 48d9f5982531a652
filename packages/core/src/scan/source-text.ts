const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const TEXT = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[^]|[^\x60\\])*\x60`;
/** A slash starts a pattern, rather than a division, where a value is expected. */
const PATTERN = String.raw`/(?<=(?:[=(,:;!&|?{[>]|\breturn)\s*/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`;
/** A character of a name. Unicode's exact set would take milliseconds to compile. */
const NAME = String.raw`\w$\u00aa-\ufefe`;
/** The keyword, or the helper that decorates a class which was compiled down to a function. */
const CLASS = String.raw`(?<![.${NAME}])(?:class(?:\s+[${NAME}]+)?\s*(?:[{<]|/[*/]|extends\b|implements\b)|(?:__|_ts_)decorate\()`;
const TOKENS = new RegExp(`${COMMENT}|${TEXT}|${PATTERN}|(${CLASS})`, 'g');

/** Whether source text declares a class, outside its comments and strings. */
export function declaresClass(source: string): boolean {
  TOKENS.lastIndex = 0;
  for (let match = TOKENS.exec(source); match; match = TOKENS.exec(source)) if (match[1]) return true;
  return false;
}

/** Whether source text has a statement that only an ES module can have. */
export function hasModuleSyntax(source: string): boolean {
  return /^\s*(?:import\s*(?:[{*"']|\s[\w$])|export\s*(?:[{*]|\s[\w@]))/m.test(source);
}

/** The relative paths that source text imports or re-exports with static statements. */
export function relativeImportsOf(source: string): string[] {
  return [...source.matchAll(/\b(?:from|import)\s*["'](\.\.?\/[^"'\n]+)["']/g)].map(([, path]) => path!);
}
