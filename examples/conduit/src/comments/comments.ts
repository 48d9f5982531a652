import { Service } from '@vernal/boot';
import { Transactional } from '@vernal/starter-postgres';
import { HttpError } from '@vernal/starter-rest';
import type { Articles } from '../articles/articles.js';
import type { User } from '../users/user.js';
import type { Comment, CommentRepository } from './comment.js';

@Service()
export class Comments {
  constructor(
    private readonly comments: CommentRepository,
    private readonly articles: Articles,
  ) {}

  async list(slug: string, viewer?: User): Promise<Comment[]> {
    const article = await this.articles.get(slug);
    return this.comments.list(article.slug, viewer);
  }

  @Transactional()
  async add(slug: string, body: string, author: User): Promise<Comment> {
    const article = await this.articles.lock(slug);
    return this.comments.add(article.id, author, body);
  }

  async remove(slug: string, id: number, user: User): Promise<void> {
    const comment = await this.comments.find(slug, id);
    if (!comment) throw new HttpError(404, 'There is no such comment.');
    if (comment.author.id !== user.id) throw new HttpError(403, 'Only its author may delete a comment.');
    await this.comments.remove(id);
  }
}
