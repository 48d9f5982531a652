import { Controller, Get } from '@vernal/starter-rest';
import { z } from 'zod';
import type { Articles } from './articles.js';

@Controller('/tags')
export class TagsController {
  constructor(private readonly articles: Articles) {}

  @Get('/', { summary: 'List the tags in use', response: z.object({ tags: z.array(z.string()) }) })
  async list() {
    return { tags: await this.articles.listTags() };
  }
}
