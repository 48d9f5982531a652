import { Controller, Delete, Get, Post, UseGuards } from '@vernal/starter-rest';
import { z } from 'zod';
import { MaybeSignedIn, SignedIn } from '../http/guards.js';
import { NonBlank, Text } from '../text.js';
import type { User } from '../users/user.js';
import { Comment } from './comment.js';
import type { Comments } from './comments.js';

const params = z.object({ slug: Text });
type Params = z.infer<typeof params>;
const CommentId = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1);
const NewComment = z.object({ comment: z.object({ body: NonBlank }) });

@Controller('/articles/:slug/comments')
export class CommentsController {
  constructor(private readonly comments: Comments) {}

  @Get('/', { summary: 'List the comments on an article', params, response: z.object({ comments: z.array(Comment) }) })
  @UseGuards(MaybeSignedIn)
  async list({ params, principal }: { params: Params; principal?: User }) {
    return { comments: await this.comments.list(params.slug, principal) };
  }

  @Post('/', { summary: 'Comment on an article', params, body: NewComment, response: z.object({ comment: Comment }) })
  @UseGuards(SignedIn)
  async add({ params, body, principal }: { params: Params; body: z.infer<typeof NewComment>; principal: User }) {
    return { comment: await this.comments.add(params.slug, body.comment.body, principal) };
  }

  @Delete('/:id', { summary: 'Delete your comment', params: params.extend({ id: CommentId }), status: 204 })
  @UseGuards(SignedIn)
  remove({ params, principal }: { params: Params & { id: number }; principal: User }) {
    return this.comments.remove(params.slug, params.id, principal);
  }
}
