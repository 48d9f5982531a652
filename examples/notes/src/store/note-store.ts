export interface Note {
  id: number;
  text: string;
}

/** What the routes ask for. An abstract class is a token, and conditions choose which subclass stands behind it. */
export abstract class NoteStore {
  abstract add(text: string): Promise<Note>;
  abstract find(id: number): Promise<Note | undefined>;
  /** The newest first, from below the id `before` if it is given. */
  abstract list(limit: number, before?: number): Promise<Note[]>;
  /** Tells whether there was such a note. */
  abstract remove(id: number): Promise<boolean>;
}
