import { Serializer } from '../values/serializer.js';
import { Snapshot } from '../values/snapshot.js';

/** A cached value. */
export interface Entry {
  readonly snapshot: Snapshot;
  /**
   * What the key means: two methods that get the same arguments do not give the same result. It is `undefined` for a
   * value that was put, which serves every reader.
   */
  readonly source: string | undefined;
}

/** Turns entries into what a store holds, and back. */
export interface EntryCodec<Stored> {
  /** It throws for a value that the store cannot hold. */
  encode(entry: Entry): Stored;
  /** Gives nothing for an entry that cannot be read. */
  decode(stored: Stored): Entry | undefined;
}

/** For the memory store. */
export const identityCodec: EntryCodec<Entry> = { encode: (entry) => entry, decode: (entry) => entry };

/** Starts each text, for stores whose keys have no format version. */
const HEADER = 'v1 ';

/** For one cache in a store of text. */
export class TextCodec implements EntryCodec<string> {
  readonly #serializer = new Serializer();

  encode({ snapshot, source }: Entry): string {
    return `${HEADER}${JSON.stringify(source ?? null)}\n${this.#serializer.serialize(snapshot.read())}`;
  }

  decode(text: string): Entry | undefined {
    try {
      const lineEnd = text.indexOf('\n');
      if (!text.startsWith(HEADER) || lineEnd < 0) return undefined;
      const source = (JSON.parse(text.slice(HEADER.length, lineEnd)) as string | null) ?? undefined;
      return { source, snapshot: Snapshot.of(this.#serializer.deserialize(text.slice(lineEnd + 1))) };
    } catch {
      return undefined;
    }
  }
}
