import { tokenOf } from '@vernal/boot';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import type { ArticleRepository } from '../src/articles/article.js';
import { type Client, failure, stacks, useConduit } from './conduit.js';

const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);

describe.each(stacks)('on %s', (stack) => {
  const conduit = useConduit(stack);
  let author: Client;
  let reader: Client;

  beforeEach(async () => {
    [author, reader] = await Promise.all([conduit.visitor.register(), conduit.visitor.register()]);
  });

  /** The titles of a list, and then its count. */
  async function titles(client: Client, path: string) {
    const { body } = await client.get(path);
    return [...body.articles.map(({ title }: { title: string }) => title), body.articlesCount];
  }

  test('an article is published, read, revised and deleted', async () => {
    const draft = { title: 'Crème & tulips', description: 'In short', body: 'At length' };
    const published = await author.post('/articles', { article: { ...draft, tagList: ['spring', 'bulbs', 'spring'] } });
    const path = `/articles/${published.body.article.slug}`;

    expect(published.status).toBe(201);
    expect(published.body.article).toEqual({
      ...draft,
      slug: expect.stringMatching(/^creme-and-tulips-\w+$/),
      tagList: ['bulbs', 'spring'],
      createdAt: time,
      updatedAt: time,
      favorited: false,
      favoritesCount: 0,
      author: { username: author.username, bio: '', image: '', following: false },
    });
    expect(await conduit.visitor.get(path)).toEqual({ status: 200, body: published.body });
    expect((await conduit.visitor.get('/tags')).body.tags).toEqual(expect.arrayContaining(['bulbs', 'spring']));

    const revised = (await author.put(path, { article: { body: 'Shorter' } })).body.article;
    expect(revised).toEqual({ ...published.body.article, body: 'Shorter', updatedAt: time });
    expect(revised.updatedAt > revised.createdAt).toBe(true);

    const { slug } = (await author.put(path, { article: { title: '郁金香' } })).body.article;
    expect(await author.get(path)).toEqual(failure(404, 'There is no such article.'));
    expect(await author.delete(`/articles/${slug}`)).toEqual({ status: 204, body: '' });
    expect((await author.get(`/articles/${slug}`)).status).toBe(404);
  });

  test("nobody changes or deletes another user's article", async () => {
    const path = await author.publish();
    const before = await author.get(path);
    const refusal = failure(403, 'Only its author may change an article.');

    expect(await reader.put(path, { article: { body: 'Mine' } })).toEqual(refusal);
    expect(await reader.delete(path)).toEqual(refusal);
    expect((await conduit.visitor.delete(path)).status).toBe(401);
    expect(await author.get(path)).toEqual(before);
  });

  test('lists are filtered and paged, the newest first and without bodies', async () => {
    const first = await author.publish('First', ['roses']);
    await author.publish('Second');
    await reader.publish('Third', ['roses']);
    await reader.post(`${first}/favorite`);
    await reader.post(`/profiles/${author.username}/follow`);
    const { visitor } = conduit;

    expect(await titles(visitor, '/articles?tag=roses')).toEqual(['Third', 'First', 2]);
    expect(await titles(visitor, `/articles?author=${author.username}&limit=1&offset=1`)).toEqual(['First', 2]);
    expect(await titles(visitor, `/articles?author=${author.username}&offset=5`)).toEqual([2]);
    expect(await titles(visitor, `/articles?favorited=${reader.username}&tag=roses`)).toEqual(['First', 1]);
    expect(await titles(visitor, '/articles?author=nobody')).toEqual([0]);
    expect(await titles(reader, '/articles/feed')).toEqual(['Second', 'First', 2]);
    expect(await titles(author, '/articles/feed')).toEqual([0]);
    const [listed] = (await reader.get('/articles/feed?offset=1')).body.articles;
    expect(listed).toMatchObject({ favorited: true, favoritesCount: 1, author: { following: true } });
    expect(listed).not.toHaveProperty('body');
  });

  test('a favorite counts once for each user', async () => {
    const favorite = `${await author.publish()}/favorite`;

    await Promise.all([reader.post(favorite), reader.post(favorite)]);

    expect((await author.post(favorite)).body.article).toMatchObject({ favorited: true, favoritesCount: 2 });
    expect((await reader.delete(favorite)).body.article).toMatchObject({ favorited: false, favoritesCount: 1 });
    expect((await reader.post('/articles/none/favorite')).status).toBe(404);
  });

  test('a comment is deleted only by its author, and only through its own article', async () => {
    const [comments, elsewhere] = [`${await author.publish()}/comments`, `${await author.publish()}/comments`];
    const { status, body } = await reader.post(comments, { comment: { body: 'Lovely' } });
    const { id } = body.comment;

    expect(status).toBe(200);
    expect((await conduit.visitor.get(comments)).body.comments).toEqual([
      {
        id,
        body: 'Lovely',
        createdAt: time,
        updatedAt: time,
        author: { username: reader.username, bio: '', image: '', following: false },
      },
    ]);
    expect(await author.delete(`${comments}/${id}`)).toEqual(failure(403, 'Only its author may delete a comment.'));
    expect(await reader.delete(`${elsewhere}/${id}`)).toEqual(failure(404, 'There is no such comment.'));
    expect((await reader.delete(`${comments}/${id}`)).status).toBe(204);
    expect((await reader.get(comments)).body).toEqual({ comments: [] });
    expect((await reader.get('/articles/none/comments')).status).toBe(404);
  });

  test('wrong input is refused', async () => {
    const path = await author.publish();
    const answers = await Promise.all([
      author.post('/articles', { article: { title: 'No body' } }),
      author.post('/articles', { article: { title: 'a', description: 'b', body: 'c', tagList: 'd' } }),
      author.put(path, { article: { title: '' } }),
      author.post(`${path}/comments`, { comment: { body: ' ' } }),
      ...['first', 2 ** 31].map((id) => author.delete(`${path}/comments/${id}`)),
      ...['?limit=0', '?limit=1e30', '?offset=-1', '?tag=%00', '/%00'].map((end) => author.get(`/articles${end}`)),
    ]);

    expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 422));
  });

  test('an article whose tags cannot be stored is rolled back', async () => {
    const repository = conduit.context.getBean(tokenOf<ArticleRepository>());
    vi.spyOn(repository, 'addTags').mockRejectedValueOnce(new Error('The disk is full.'));

    const { status } = await author.post('/articles', { article: { title: 'a', description: 'b', body: 'c' } });

    expect(status).toBe(500);
    expect(await titles(author, `/articles?author=${author.username}`)).toEqual([0]);
  });
});
