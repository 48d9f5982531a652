import { dirname, relative, sep } from 'node:path';

/** Whether a file holds TypeScript declarations and no code. */
export function isDeclarationFile(file: string): boolean {
  return /\.d(\.[^./\\]+)?\.[cm]?ts$/.test(file);
}

/** Whether a file is TypeScript that has to be compiled before it runs. */
export function isSourceFile(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file) && !isDeclarationFile(file);
}

/** Whether a file lies in a `node_modules` folder. The real path of a workspace package does not. */
export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

/** Whether a specifier is a path from the importing file. */
export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** The path from a folder to a file, with forward slashes on every platform. */
export function relativePath(folder: string, file: string): string {
  return relative(folder, file).split(sep).join('/');
}

/** The specifier with which one file imports another. */
export function relativeSpecifier(importer: string, file: string): string {
  const path = relativePath(dirname(importer), file);
  return path.startsWith('../') ? path : `./${path}`;
}

/** A folder and each folder above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}
