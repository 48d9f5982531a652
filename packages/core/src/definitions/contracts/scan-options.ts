/** Which files of a folder are scanned. Patterns are globs, relative to that folder. */
export interface ScanFilter {
  /** Scan only the files that match one of these. */
  include?: string | readonly string[];
  /** Skip the files, and the folders, that match one of these. */
  exclude?: string | readonly string[];
}

/** Which folders are scanned, and which of their files. */
export interface ScanOptions extends ScanFilter {
  /** Relative to the file of the class that scans. The default is that file's own folder. */
  directory?: string | readonly string[];
}
