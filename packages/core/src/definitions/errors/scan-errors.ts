import { VernalError } from '../../support/errors/vernal-error.js';

/** A folder could not be scanned, or a scanned file could not be loaded. `cause` is what was thrown. */
export class ScanError extends VernalError {
  override readonly name = 'ScanError';
  readonly code = 'SCAN';
  /** Whether a file threw while it was loaded. Otherwise it, or its folder, could not be read. */
  readonly isLoadFailure: boolean;

  constructor(
    /** The file or folder. */
    readonly path: string,
    readonly reason: string,
    options?: ErrorOptions & { isLoadFailure?: boolean },
  ) {
    super(`Scanning failed at ${path}: ${reason}`, options);
    this.isLoadFailure = options?.isLoadFailure ?? false;
  }
}

/** A scanned file imports the entry file, which cannot finish because it is awaiting the scan. */
export class EntryImportError extends VernalError {
  override readonly name = 'EntryImportError';
  readonly code = 'ENTRY_IMPORT';

  constructor(
    /** The files from the scanned one to the entry file, each importing the next. */
    readonly imports: readonly string[],
  ) {
    super(
      `A scanned file imports the entry file, which is still awaiting the start: ${imports.join(' -> ')}. ` +
        'Move what it imports out of the entry file.',
    );
  }
}
