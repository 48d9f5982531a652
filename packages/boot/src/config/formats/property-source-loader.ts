/** The content of a config file, decoded and with `\n` line ends. */
export interface ConfigFile {
  /** The file's name for messages. */
  readonly name: string;
  readonly text: string;
}

/** One value of a config file, and where it starts. Lines and columns count from 1. */
export interface ConfigEntry {
  /** In full, with dots and indexes: `shop.tills[0].name`. */
  readonly key: string;
  /** With its placeholders unresolved. */
  readonly value: string;
  readonly line?: number;
  readonly column?: number;
}

/** The values of one document: a list of entries, or a nested object. */
export type ConfigDocument = readonly ConfigEntry[] | Readonly<Record<string, unknown>>;

/** Reads one file format. List it under `PropertySourceLoader`; in one folder the loader that sorts first wins. */
export interface PropertySourceLoader {
  /** Without the dot. In one folder, a file with an earlier extension overrides one with a later extension. */
  readonly extensions: readonly string[];
  /** Parses the file into documents. A later document overrides an earlier one. */
  load(file: ConfigFile): readonly ConfigDocument[];
}
