import { z } from 'zod';
import { Profile } from '../profiles/profile.js';
import { NonBlank, Text } from '../text.js';
import type { User } from '../users/user.js';

/** An article as a list shows it. */
export const ArticleSummary = z
  .object({
    slug: z.string(),
    title: z.string(),
    description: z.string(),
    tagList: z.array(z.string()),
    createdAt: z.date(),
    updatedAt: z.date(),
    favorited: z.boolean(),
    favoritesCount: z.int(),
    author: Profile,
  })
  .meta({ id: 'ArticleSummary' });

export const Article = ArticleSummary.extend({ body: z.string() }).meta({ id: 'Article' });
export type Article = z.infer<typeof Article>;

export const ArticleList = z.object({ articles: z.array(ArticleSummary), articlesCount: z.int() });
export type ArticleList = z.infer<typeof ArticleList>;

const Content = z.object({ title: NonBlank, description: NonBlank, body: NonBlank });
export type Content = z.infer<typeof Content>;

export const Draft = Content.extend({ tagList: z.array(NonBlank.max(100)).max(100).default([]) });
export type Draft = z.infer<typeof Draft>;

export const Revision = Content.partial();
export type Revision = z.infer<typeof Revision>;

export const Page = z.object({
  limit: z.coerce.number().int().min(1).default(20),
  offset: z.coerce.number().int().min(0).default(0),
});
export type Page = z.infer<typeof Page>;

/** `author` and `favorited` are usernames. */
export const Search = Page.extend({ tag: Text.optional(), author: Text.optional(), favorited: Text.optional() });
export type Search = z.infer<typeof Search>;

/** What a change to an article needs to know of it. */
export interface LockedArticle {
  id: number;
  authorId: number;
  title: string;
}

export interface ArticleRepository {
  find(slug: string, viewer?: User): Promise<Article | undefined>;
  /** The newest first. */
  search(search: Search & { followedBy?: User }, viewer?: User): Promise<ArticleList>;
  /** The most used first. */
  listTags(): Promise<string[]>;

  /** Keeps others from changing or deleting an article until the caller's transaction ends. */
  lock(slug: string): Promise<LockedArticle | undefined>;
  /** Gives the new article's id. */
  add(article: Content & { slug: string; authorId: number }): Promise<number>;
  addTags(id: number, tags: string[]): Promise<void>;
  update(id: number, changes: Revision & { slug: string }): Promise<void>;
  remove(id: number): Promise<void>;
  setFavorite(id: number, user: User, favorited: boolean): Promise<void>;
}
