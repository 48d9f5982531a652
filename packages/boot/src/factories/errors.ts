import { VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { FactoryEntry } from './manifest.js';

/** An entry of a factories manifest cannot be loaded or built. */
export class FactoryEntryError extends VernalError {
  override readonly name = 'FactoryEntryError';
  readonly code = 'FACTORY_ENTRY';
  readonly packageName: string;
  /** The folder of the `package.json` that holds the entry, when it is known. */
  readonly directory: string | undefined;
  /** The key that lists it, such as `AutoConfiguration`. */
  readonly key: string;
  /** As it was written: `./dist/index.js#MailDefaults`. */
  readonly entry: string;

  constructor({ manifest, key, text }: FactoryEntry, cause: unknown) {
    super(`The ${key} entry "${text}" of the package ${manifest.name} cannot be used: ${messageOf(cause)}`, { cause });
    this.packageName = manifest.name;
    this.directory = manifest.directory;
    this.key = key;
    this.entry = text;
  }
}

/** A `package.json` cannot be read, or its `vernal` field has the wrong shape. */
export class ManifestError extends VernalError {
  override readonly name = 'ManifestError';
  readonly code = 'MANIFEST';

  constructor(
    readonly file: string,
    readonly reason: string,
    options?: ErrorOptions,
  ) {
    super(`${file} cannot be used: ${reason}`, options);
  }
}

/** A package would be loaded against another copy of Vernal, whose tokens and decorators this one cannot see. */
export class DuplicateVernalError extends VernalError {
  override readonly name = 'DuplicateVernalError';
  readonly code = 'DUPLICATE_VERNAL';

  constructor(
    readonly packageName: string,
    /** The folder of the `@vernal/core` that the package resolves. */
    readonly otherCopy: string,
  ) {
    super(
      `There are two copies of Vernal: ${packageName} uses the @vernal/core in ${otherCopy}, ` +
        'and the application was started with another.',
    );
  }
}
