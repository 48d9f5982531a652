import { SignJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { Client, failure, secret, stacks, useConduit } from './conduit.js';

describe.each(stacks)('on %s', (stack) => {
  const conduit = useConduit(stack);

  test('a user registers, logs in and reads their account', async () => {
    const { visitor } = conduit;
    const user = { username: 'ada', email: 'ada@example.com', bio: '', image: '', token: expect.any(String) };

    const registered = await visitor.post('/users', {
      user: { username: 'ada', email: user.email, password: 'tulips' },
    });
    const login = await visitor.post('/users/login', { user: { email: 'ADA@example.com', password: 'tulips' } });

    expect(registered).toEqual({ status: 201, body: { user } });
    expect(login).toEqual({ status: 200, body: { user } });
    expect(await new Client(visitor.url, login.body.user.token).get('/user')).toEqual({ status: 200, body: { user } });
  });

  test('a user changes only the fields that they send', async () => {
    const user = await conduit.visitor.register('bea');
    const logIn = (password: string) =>
      conduit.visitor.post('/users/login', { user: { email: 'bea@example.com', password } });

    await user.put('/user', { user: { bio: 'Gardener', image: 'https://example.com/bea.png' } });
    expect((await logIn('tulips')).status).toBe(200);
    const { body } = await user.put('/user', { user: { image: '', password: 'roses', id: 1, passwordHash: 'x' } });

    expect(body.user).toMatchObject({ username: 'bea', bio: 'Gardener', image: '' });
    expect(await logIn('tulips')).toEqual(failure(401, 'The email or the password is wrong.'));
    expect((await logIn('roses')).status).toBe(200);
  });

  test('a name or an address belongs to one user, even if two ask at once', async () => {
    const register = (username: string, email: string) =>
      conduit.visitor.post('/users', { user: { username, email, password: 'x' } });

    const both = await Promise.all([register('cy', 'cy@example.com'), register('cy', 'cyd@example.com')]);
    const other = await conduit.visitor.register('dee');

    expect(both).toContainEqual(failure(422, 'That username is already taken.'));
    expect(both.map(({ status }) => status)).toContain(201);
    expect(await register('eve', 'DEE@example.com')).toEqual(failure(422, 'That email is already taken.'));
    expect(await other.put('/user', { user: { username: 'cy' } })).toEqual(
      failure(422, 'That username is already taken.'),
    );
  });

  test('wrong input gets a message for each field', async () => {
    const user = await conduit.visitor.register();

    expect(await conduit.visitor.post('/users', { user: { username: ' ', email: 'nobody', password: 'a\0' } })).toEqual(
      failure(
        422,
        'user/username: must not be blank',
        expect.stringMatching(/^user\/email: /),
        'user/password: must not hold a zero byte',
      ),
    );
    expect(await user.put('/user', { user: {} })).toEqual(failure(422, 'user: must change at least one field'));
    expect(await conduit.visitor.post('/users/login')).toEqual(failure(422, expect.stringMatching(/^body: /)));
    expect(await conduit.visitor.post('/users', '{"user":')).toEqual(failure(400, expect.stringContaining('JSON')));
  });

  test('a token that is forged, expired or of no user is refused, also where none is needed', async () => {
    await conduit.visitor.register();
    const sign = (sub: string, expiry: string, key: string) =>
      new SignJWT({ sub }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime(expiry).sign(Buffer.from(key));
    const statusesWith = async (token?: string) => {
      const client = new Client(conduit.visitor.url, token);
      return [(await client.get('/user')).status, (await client.get('/articles')).status];
    };

    expect(await statusesWith(await sign('1', '1h', secret))).toEqual([200, 200]);
    expect(await statusesWith()).toEqual([401, 200]);
    for (const token of [
      'nonsense',
      await sign('1', '1h', 'other'),
      await sign('1', '-1h', secret),
      await sign('999', '1h', secret),
    ]) {
      expect(await statusesWith(token)).toEqual([401, 401]);
    }
  });

  test('a profile shows whether the viewer follows it, and nothing private', async () => {
    const [fan, other] = [await conduit.visitor.register(), await conduit.visitor.register('star')];
    const profile = (following: boolean) => ({
      status: 200,
      body: { profile: { username: 'star', bio: '', image: '', following } },
    });

    await fan.post('/profiles/star/follow');

    expect(await fan.post('/profiles/star/follow')).toEqual(profile(true));
    expect(await fan.get('/profiles/star')).toEqual(profile(true));
    for (const viewer of [other, conduit.visitor]) expect(await viewer.get('/profiles/star')).toEqual(profile(false));
    expect(await fan.delete('/profiles/star/follow')).toEqual(profile(false));
    expect(await fan.get('/profiles/star')).toEqual(profile(false));
    expect(await fan.post('/profiles/nobody/follow')).toEqual(failure(404, 'There is no such user.'));
  });
});
