import { randomBytes } from 'node:crypto';
import { Service } from '@vernal/boot';
import { Transactional } from '@vernal/starter-postgres';
import { HttpError } from '@vernal/starter-rest';
import slugify from 'slugify';
import type { User } from '../users/user.js';
import type {
  Article,
  ArticleList,
  ArticleRepository,
  Draft,
  LockedArticle,
  Page,
  Revision,
  Search,
} from './article.js';

@Service()
export class Articles {
  constructor(private readonly articles: ArticleRepository) {}

  async get(slug: string, viewer?: User): Promise<Article> {
    return (await this.articles.find(slug, viewer)) ?? noSuchArticle();
  }

  search(search: Search, viewer?: User): Promise<ArticleList> {
    return this.articles.search(search, viewer);
  }

  feed(page: Page, reader: User): Promise<ArticleList> {
    return this.articles.search({ ...page, followedBy: reader }, reader);
  }

  listTags(): Promise<string[]> {
    return this.articles.listTags();
  }

  @Transactional()
  async publish({ tagList, ...content }: Draft, author: User): Promise<Article> {
    const slug = newSlug(content.title);
    const id = await this.articles.add({ ...content, slug, authorId: author.id });
    await this.articles.addTags(id, tagList);
    return this.get(slug, author);
  }

  /** A new title gives the article a new slug. */
  @Transactional()
  async revise(slug: string, revision: Revision, editor: User): Promise<Article> {
    const article = await this.#lockOwn(slug, editor);
    const { title = article.title } = revision;
    const nextSlug = title === article.title ? slug : newSlug(title);
    await this.articles.update(article.id, { ...revision, slug: nextSlug });
    return this.get(nextSlug, editor);
  }

  @Transactional()
  async remove(slug: string, editor: User): Promise<void> {
    const { id } = await this.#lockOwn(slug, editor);
    await this.articles.remove(id);
  }

  @Transactional()
  async setFavorite(slug: string, user: User, favorited: boolean): Promise<Article> {
    const { id } = await this.lock(slug);
    await this.articles.setFavorite(id, user, favorited);
    return this.get(slug, user);
  }

  /** Keeps an article as it is until the caller's transaction ends. */
  @Transactional({ propagation: 'mandatory' })
  async lock(slug: string): Promise<LockedArticle> {
    return (await this.articles.lock(slug)) ?? noSuchArticle();
  }

  async #lockOwn(slug: string, editor: User): Promise<LockedArticle> {
    const article = await this.lock(slug);
    if (article.authorId !== editor.id) throw new HttpError(403, 'Only its author may change an article.');
    return article;
  }
}

/** The random ending keeps equal titles apart, and keeps an article named "Feed" off the route `/articles/feed`. */
function newSlug(title: string): string {
  const words = slugify(title, { lower: true, strict: true }).slice(0, 80);
  return `${words || 'article'}-${randomBytes(5).toString('hex')}`;
}

function noSuchArticle(): never {
  throw new HttpError(404, 'There is no such article.');
}
