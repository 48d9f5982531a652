/** Joins parts of a path. The result has a slash in front, and none at the end unless it is the root. */
export function joinPaths(...parts: string[]): string {
  return `/${parts.join('/')}`.replace(/\/+/g, '/').replace(/(?<=.)\/$/, '');
}

/** The names of a path's parameters, with `*` for a wildcard. */
export function parametersOf(path: string): string[] {
  return path
    .split('/')
    .flatMap((segment) => (segment === '*' ? '*' : segment.startsWith(':') ? segment.slice(1) : []));
}

/** The path without its parameters' names. Paths that match the same requests have the same shape. */
export function shapeOf(path: string): string {
  return path.replace(/\/:[^/]*/g, '/:');
}

/** What is wrong with a path's syntax, if anything. Only what every stack reads the same way is allowed. */
export function findPathProblem(path: string): string | undefined {
  const segments = path.split('/');
  for (const [index, segment] of segments.entries()) {
    if (segment === '*' && index === segments.length - 1) continue;
    if (/^\{\w+\}$/.test(segment)) return `Write the parameter ${segment} of ${path} as :${segment.slice(1, -1)}.`;
    if (segment.startsWith(':') ? !/^:(?!__proto__$)[a-z_]\w*$/i.test(segment) : /[*?#%(){}[\]\\]/.test(segment)) {
      return `The segment "${segment}" of ${path} is not supported. Write fixed text, a whole :parameter, or * at the end.`;
    }
  }
  const repeated = parametersOf(path).find((name, index, names) => names.indexOf(name) < index);
  return repeated && `The path ${path} has the parameter :${repeated} twice. Rename one.`;
}
