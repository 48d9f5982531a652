import { Repository } from '@vernal/boot';
import type { Kysely } from 'kysely';
import { profileOf } from '../profiles/postgres-profile-repository.js';
import type { Tables } from '../tables.js';
import type { User } from '../users/user.js';
import type { Comment, CommentRepository } from './comment.js';

@Repository()
export class PostgresCommentRepository implements CommentRepository {
  constructor(private readonly db: Kysely<Tables>) {}

  list(slug: string, viewer?: User): Promise<Comment[]> {
    return this.#commentsOn(slug, viewer).orderBy('id').execute();
  }

  find(slug: string, id: number): Promise<Comment | undefined> {
    return this.#commentsOn(slug, undefined).where('id', '=', id).executeTakeFirst();
  }

  add(articleId: number, author: User, body: string): Promise<Comment> {
    return this.db
      .insertInto('comments')
      .values({ articleId, authorId: author.id, body })
      .returning(['id', 'body', 'createdAt', 'updatedAt'])
      .returning((eb) => profileOf(eb.ref('comments.authorId'), author).as('author'))
      .executeTakeFirstOrThrow();
  }

  async remove(id: number): Promise<void> {
    await this.db.deleteFrom('comments').where('id', '=', id).execute();
  }

  #commentsOn(slug: string, viewer: User | undefined) {
    return this.db
      .selectFrom('comments')
      .select(['id', 'body', 'createdAt', 'updatedAt'])
      .select((eb) => profileOf(eb.ref('comments.authorId'), viewer).as('author'))
      .where('articleId', '=', this.db.selectFrom('articles').select('id').where('slug', '=', slug));
  }
}
