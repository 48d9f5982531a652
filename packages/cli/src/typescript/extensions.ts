/** Whether a file needs compiling. */
export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** The name by which a file is imported: `main.js` for `main.ts`. */
export function compiledName(file: string): string {
  return file.replace(/\.([cm]?)tsx?$/, '.$1js');
}

/** The TypeScript files that an imported path can refer to. */
export function sourceNames(path: string): string[] {
  return [path.replace(/\.([cm]?)js$/, '.$1ts'), `${path}.ts`];
}

/** A module's path without its JavaScript or TypeScript extension. */
export function withoutExtension(path: string): string {
  return path.replace(/\.[cm]?[jt]sx?$/, '');
}
