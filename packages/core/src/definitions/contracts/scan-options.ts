import type { Class } from '../../support/token.js';

/** Selects classes: a base class, which matches its subclasses, or a predicate. */
export type ClassFilter = Class | ((type: Class) => boolean);

/** Which files of a folder are scanned, and which of their classes are taken. Patterns are globs, relative to that folder. */
export interface ScanFilter {
  /** Scan only the files that match one of these. */
  include?: string | readonly string[];
  /** Skip the files, and the folders, that match one of these. */
  exclude?: string | readonly string[];
  /** Make the exported classes that match one of these beans too, although they have no decorator. */
  includeClasses?: ClassFilter | readonly ClassFilter[];
  /** Leave out these classes and the ones that match them. Their files are still loaded. */
  excludeClasses?: ClassFilter | readonly ClassFilter[];
}

/** Which folders are scanned, and which of their files. */
export interface ScanOptions extends ScanFilter {
  /** Relative to the file of the class that scans. The default is that file's own folder. */
  directory?: string | readonly string[];
}
