import { Repository } from '@vernal/boot';
import { type Kysely, sql } from 'kysely';
import { profileOf } from '../profiles/postgres-profile-repository.js';
import type { Tables } from '../tables.js';
import type { User } from '../users/user.js';
import type { Article, ArticleList, ArticleRepository, Content, LockedArticle, Revision, Search } from './article.js';

@Repository()
export class PostgresArticleRepository implements ArticleRepository {
  constructor(private readonly db: Kysely<Tables>) {}

  find(slug: string, viewer?: User): Promise<Article | undefined> {
    return this.#summaries(viewer).select('body').where('slug', '=', slug).executeTakeFirst();
  }

  async search(search: Search & { followedBy?: User }, viewer?: User): Promise<ArticleList> {
    const { tag, author, favorited, followedBy, limit, offset } = search;
    const { db } = this;
    const idOf = (username: string) => db.selectFrom('users').select('id').where('username', '=', username);

    let query = this.#summaries(viewer);
    if (author) query = query.where('authorId', '=', idOf(author));
    if (tag) query = query.where('id', 'in', db.selectFrom('articleTags').select('articleId').where('tag', '=', tag));
    if (favorited) {
      const favorites = db.selectFrom('favorites').select('articleId').where('userId', '=', idOf(favorited));
      query = query.where('id', 'in', favorites);
    }
    if (followedBy) {
      const authors = db.selectFrom('follows').select('followedId').where('followerId', '=', followedBy.id);
      query = query.where('authorId', 'in', authors);
    }

    const articles = await query.orderBy('id', 'desc').limit(limit).offset(offset).execute();
    const { count } = await query
      .clearSelect()
      .select(sql<number>`count(*)::int`.as('count'))
      .executeTakeFirstOrThrow();
    return { articles, articlesCount: count };
  }

  async listTags(): Promise<string[]> {
    const tags = this.db.selectFrom('articleTags').select('tag').groupBy('tag');
    const rows = await tags.orderBy(this.db.fn.countAll(), 'desc').orderBy('tag').execute();
    return rows.map(({ tag }) => tag);
  }

  lock(slug: string): Promise<LockedArticle | undefined> {
    const article = this.db.selectFrom('articles').select(['id', 'authorId', 'title']);
    return article.where('slug', '=', slug).forUpdate().executeTakeFirst();
  }

  async add(article: Content & { slug: string; authorId: number }): Promise<number> {
    const { id } = await this.db.insertInto('articles').values(article).returning('id').executeTakeFirstOrThrow();
    return id;
  }

  async addTags(articleId: number, tags: string[]): Promise<void> {
    const rows = [...new Set(tags)].map((tag) => ({ articleId, tag }));
    if (rows.length > 0) await this.db.insertInto('articleTags').values(rows).execute();
  }

  async update(id: number, changes: Revision & { slug: string }): Promise<void> {
    await this.db
      .updateTable('articles')
      .set({ ...changes, updatedAt: sql`now()` })
      .where('id', '=', id)
      .execute();
  }

  async remove(id: number): Promise<void> {
    await this.db.deleteFrom('articles').where('id', '=', id).execute();
  }

  async setFavorite(articleId: number, user: User, favorited: boolean): Promise<void> {
    const row = { articleId, userId: user.id };
    const query = favorited
      ? this.db
          .insertInto('favorites')
          .values(row)
          .onConflict((it) => it.doNothing())
      : this.db.deleteFrom('favorites').where((eb) => eb.and(row));
    await query.execute();
  }

  #summaries(viewer: User | undefined) {
    return this.db.selectFrom('articles').select((eb) => {
      const tags = eb.selectFrom('articleTags').select('tag').whereRef('articleId', '=', 'articles.id').orderBy('tag');
      const favorites = eb.selectFrom('favorites').whereRef('articleId', '=', 'articles.id');
      return [
        ...(['slug', 'title', 'description', 'createdAt', 'updatedAt'] as const),
        sql<string[]>`array${tags}`.as('tagList'),
        sql<boolean>`exists ${favorites.select('userId').where('userId', '=', viewer?.id ?? null)}`.as('favorited'),
        sql<number>`${favorites.select(eb.fn.countAll().as('count'))}::int`.as('favoritesCount'),
        profileOf(eb.ref('articles.authorId'), viewer).as('author'),
      ];
    });
  }
}
