import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as Commands from '@vernal/compiler/internal/commands';
import { CommandError } from '../errors.js';
import { findInstalled, findUpwards, readManifest } from './packages.js';

/** What the command uses of the application's copy of `@vernal/compiler`. */
export type Compiler = typeof Commands;

const COMPILER = '@vernal/compiler';

/** Whether the package of an entry lists the compiler. One that is only installed may belong to another package. */
export function listsCompiler(entry: string): boolean {
  const file = findUpwards('package.json', dirname(entry));
  const { dependencies, devDependencies } = file === undefined ? {} : readManifest(dirname(file));
  return COMPILER in { ...dependencies, ...devDependencies };
}

/** The compiler that is installed for an entry. */
export function requireCompiler(entry: string): Compiler {
  if (findInstalled(COMPILER, dirname(entry))) return createRequire(entry)(`${COMPILER}/internal/commands`) as Compiler;
  throw new CommandError(`This needs ${COMPILER} in the application's project: npm install --save-dev ${COMPILER}`);
}

/** Runs a step of the compiler, and shows a mistake that it finds in the project without a stack trace. */
export async function reportingCompileErrors<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (cause) {
    const { code, syscall, message } = cause as NodeJS.ErrnoException;
    throw code === 'COMPILE_ERROR' || syscall ? new CommandError(message, { cause }) : cause;
  }
}
