/** Adds a search path to the options that the server gets on connecting. One that those options set wins. */
export function withSearchPath(options: string | undefined, schema: string): string {
  const option = `-c search_path=${schema.replace(/[\\\s]/g, '\\$&')}`;
  // The driver reads PGOPTIONS only while it is given no options.
  const parts = options === undefined ? [process.env.PGOPTIONS, option] : [option, options];
  return parts.filter(Boolean).join(' ');
}

/** The search path that these options set, if they set one. */
export function searchPathIn(options = ''): string | undefined {
  const last = [...options.matchAll(/(?:^|\s)(?:-c\s*|--)search[_-]path=((?:\\.|\S)*)/gi)].at(-1);
  return last?.[1]?.replace(/\\(.)/g, '$1');
}
