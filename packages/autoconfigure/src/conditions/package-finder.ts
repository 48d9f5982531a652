import { findInstalledPackage } from '@vernal/boot/internal';

/**
 * Tells `@ConditionalOnPackage` which packages are installed, without loading any. Each context has its own; register
 * an instance before `refresh()` to change what the conditions see.
 */
export class PackageFinder {
  readonly #answers = new Map<string, boolean>();

  constructor(
    /** The application's folder. */
    readonly root: string,
  ) {}

  /** Whether the application can import the package, or else the code in the folder `from` can. */
  isInstalled(name: string, from?: string): boolean {
    if (name.startsWith('node:')) return (require('node:module') as typeof import('node:module')).isBuiltin(name);
    return this.#isVisible(name, this.root) || (from !== undefined && this.#isVisible(name, from));
  }

  #isVisible(name: string, folder: string): boolean {
    const question = `${name}\0${folder}`;
    if (!this.#answers.has(question)) this.#answers.set(question, findInstalledPackage(name, folder) !== undefined);
    return this.#answers.get(question)!;
  }
}
