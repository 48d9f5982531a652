const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const TEXT = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[^]|[^\x60\\])*\x60`;
/** A slash starts a pattern, rather than a division, where a value is expected. */
const PATTERN = String.raw`/(?<=(?:[=(,:;!&|?{[>]|\breturn)\s*/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`;
/** The keyword, or the helper that decorates a class which was compiled down to a function. */
const CLASS = String.raw`(?<![.\p{ID_Continue}$])(?:class(?:\s+[\p{ID_Continue}$]+)?\s*(?:[{<]|/[*/]|extends\b|implements\b)|(?:__|_ts_)decorate\()`;

/** Whether source text declares a class, outside its comments and strings. */
export function declaresClass(source: string): boolean {
  const tokens = new RegExp(`${COMMENT}|${TEXT}|${PATTERN}|(${CLASS})`, 'gu');
  for (let match = tokens.exec(source); match; match = tokens.exec(source)) if (match[1]) return true;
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
