import { ConfigLimitError, Origin, VernalError, type PropertySource } from '@vernal/core';
import { flatten, maskText, messageOf } from '@vernal/core/internal';
import { ConfigSyntaxError } from '../errors.js';
import type { ConfigDocument, ConfigEntry } from '../formats/property-source-loader.js';
import type { ConfigFiles } from './config-files.js';
import { readConfigTree } from './config-tree.js';
import type { FoundFile } from './config-file-finder.js';

/** Each document becomes a property source, and a lookup may query every source. */
const MAX_DOCUMENTS = 1000;

/** A property source for each document of a file, lowest first. */
export function readDocuments({ path, loader }: FoundFile, files: ConfigFiles): PropertySource[] {
  if (!loader) return [readConfigTree(path, files)];
  const file = files.read(path);
  let documents: readonly ConfigDocument[];
  try {
    documents = loader.load(file);
  } catch (cause) {
    throw cause instanceof VernalError
      ? cause
      : new ConfigSyntaxError(file.name, maskText(messageOf(cause)), { cause });
  }
  if (documents.length > MAX_DOCUMENTS)
    throw new ConfigLimitError(file.name, 'has more than 1,000 documents', MAX_DOCUMENTS);
  return documents.map((document, index) => {
    const name = documents.length > 1 ? `${file.name} (document ${index + 1})` : file.name;
    return new FileSource(name, file.name, entriesOf(document, file.name));
  });
}

function entriesOf(document: ConfigDocument, file: string): readonly ConfigEntry[] {
  if (Array.isArray(document)) return document as readonly ConfigEntry[];
  return Array.from(flatten(document, file), ([key, value]) => ({ key, value }));
}

/** The values of one document of a config file. If a key is repeated, the last value is used. */
class FileSource implements PropertySource {
  readonly #entries = new Map<string, ConfigEntry>();

  constructor(
    readonly name: string,
    private readonly file: string,
    entries: Iterable<ConfigEntry>,
  ) {
    for (const entry of entries) this.#entries.set(entry.key, entry);
  }

  getProperty(key: string): string | undefined {
    return this.#entries.get(key)?.value;
  }

  keys(): Iterable<string> {
    return this.#entries.keys();
  }

  getOrigin(key: string): Origin {
    const { line, column } = this.#entries.get(key) ?? {};
    return new Origin({ source: this.name, file: this.file, line, column });
  }
}
