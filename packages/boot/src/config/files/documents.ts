import { ConfigLimitError, Origin, VernalError, type PropertySource } from '@vernal/core';
import { escapePlaceholders, flatten, maskText, messageOf } from '@vernal/core/internal';
import { ConfigSyntaxError } from '../errors.js';
import type {
  ConfigDocument,
  ConfigEntry,
  ConfigFile,
  PropertySourceLoader,
} from '../formats/property-source-loader.js';

/** Each document becomes a property source, and a lookup may query every source. */
const MAX_DOCUMENTS = 1000;

/** The values of one document. If a key is repeated, the last value is used. */
export class DocumentSource implements PropertySource {
  readonly entries = new Map<string, ConfigEntry>();

  constructor(
    readonly name: string,
    /** The file, or what stands in messages in place of a file. */
    readonly file: string,
    document: ConfigDocument,
    readonly secret = false,
  ) {
    for (const entry of entriesOf(document, file)) this.entries.set(entry.key, entry);
  }

  getProperty(key: string): string | undefined {
    const value = this.entries.get(key)?.value;
    return this.secret && value !== undefined ? escapePlaceholders(value) : value;
  }

  keys(): Iterable<string> {
    return this.entries.keys();
  }

  getOrigin(key: string): Origin {
    const { line, column } = this.entries.get(key) ?? {};
    return new Origin({ source: this.name, file: this.file, line, column });
  }
}

/** Parses a file into a property source for each of its documents, lowest first. */
export function parseDocuments(file: ConfigFile, loader: PropertySourceLoader): DocumentSource[] {
  let documents: readonly ConfigDocument[];
  try {
    documents = loader.load(file);
  } catch (cause) {
    if (cause instanceof VernalError) throw cause;
    throw new ConfigSyntaxError(file.name, maskText(messageOf(cause)), { cause });
  }
  return documents.map(
    (document, index) => new DocumentSource(documentName(file.name, index, documents.length), file.name, document),
  );
}

/** The name of the property source for one of several documents. Throws if there are too many. */
export function documentName(name: string, index: number, count: number): string {
  if (count > MAX_DOCUMENTS) throw new ConfigLimitError(name, 'has more than 1,000 documents', MAX_DOCUMENTS);
  return count > 1 ? `${name} (document ${index + 1})` : name;
}

function entriesOf(document: ConfigDocument, file: string): readonly ConfigEntry[] {
  if (Array.isArray(document)) return document as readonly ConfigEntry[];
  return Array.from(flatten(document, file), ([key, value]) => ({ key, value }));
}
