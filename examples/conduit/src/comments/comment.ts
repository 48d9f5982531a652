import { z } from 'zod';
import { Profile } from '../profiles/profile.js';
import type { User } from '../users/user.js';

export const Comment = z
  .object({ id: z.int(), body: z.string(), createdAt: z.date(), updatedAt: z.date(), author: Profile })
  .meta({ id: 'Comment' });
export type Comment = z.infer<typeof Comment> & { author: Profile };

export interface CommentRepository {
  /** The oldest first. */
  list(slug: string, viewer?: User): Promise<Comment[]>;
  find(slug: string, id: number): Promise<Comment | undefined>;
  add(articleId: number, author: User, body: string): Promise<Comment>;
  remove(id: number): Promise<void>;
}
