import { Controller, Delete, Get, Post, Put, UseGuards } from '@vernal/starter-rest';
import { z } from 'zod';
import { MaybeSignedIn, SignedIn } from '../http/guards.js';
import { Text } from '../text.js';
import type { User } from '../users/user.js';
import { Article, ArticleList, Draft, Page, Revision, Search } from './article.js';
import type { Articles } from './articles.js';

const params = z.object({ slug: Text });
type Params = z.infer<typeof params>;
const response = z.object({ article: Article });

@Controller('/articles')
export class ArticlesController {
  constructor(private readonly articles: Articles) {}

  @Get('/', { summary: 'List the newest articles', query: Search, response: ArticleList })
  @UseGuards(MaybeSignedIn)
  search({ query, principal }: { query: Search; principal?: User }) {
    return this.articles.search(query, principal);
  }

  @Get('/feed', { summary: 'List the newest articles of those you follow', query: Page, response: ArticleList })
  @UseGuards(SignedIn)
  feed({ query, principal }: { query: Page; principal: User }) {
    return this.articles.feed(query, principal);
  }

  @Get('/:slug', { summary: 'Read an article', params, response })
  @UseGuards(MaybeSignedIn)
  async get({ params, principal }: { params: Params; principal?: User }) {
    return { article: await this.articles.get(params.slug, principal) };
  }

  @Post('/', { summary: 'Publish an article', body: z.object({ article: Draft }), response, status: 201 })
  @UseGuards(SignedIn)
  async publish({ body, principal }: { body: { article: Draft }; principal: User }) {
    return { article: await this.articles.publish(body.article, principal) };
  }

  @Put('/:slug', { summary: 'Revise your article', params, body: z.object({ article: Revision }), response })
  @UseGuards(SignedIn)
  async revise({ params, body, principal }: { params: Params; body: { article: Revision }; principal: User }) {
    return { article: await this.articles.revise(params.slug, body.article, principal) };
  }

  @Delete('/:slug', { summary: 'Delete your article', params, status: 204 })
  @UseGuards(SignedIn)
  remove({ params, principal }: { params: Params; principal: User }) {
    return this.articles.remove(params.slug, principal);
  }

  @Post('/:slug/favorite', { summary: 'Add an article to your favorites', params, response })
  @UseGuards(SignedIn)
  async favorite({ params, principal }: { params: Params; principal: User }) {
    return { article: await this.articles.setFavorite(params.slug, principal, true) };
  }

  @Delete('/:slug/favorite', { summary: 'Remove an article from your favorites', params, response })
  @UseGuards(SignedIn)
  async unfavorite({ params, principal }: { params: Params; principal: User }) {
    return { article: await this.articles.setFavorite(params.slug, principal, false) };
  }
}
