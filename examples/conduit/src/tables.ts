import type { Generated } from 'kysely';

interface Timestamps {
  createdAt: Generated<Date>;
  updatedAt: Generated<Date>;
}

/** The tables that the files in `db/migration` create. */
export interface Tables {
  users: {
    id: Generated<number>;
    username: string;
    email: string;
    passwordHash: string;
    bio: Generated<string>;
    image: Generated<string>;
  };
  follows: { followerId: number; followedId: number };
  articles: Timestamps & {
    id: Generated<number>;
    authorId: number;
    slug: string;
    title: string;
    description: string;
    body: string;
  };
  articleTags: { articleId: number; tag: string };
  favorites: { articleId: number; userId: number };
  comments: Timestamps & { id: Generated<number>; articleId: number; authorId: number; body: string };
}
