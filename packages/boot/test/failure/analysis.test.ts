import {
  type AnalyzeFailureOptions,
  analyzeFailure,
  BeanCreationError,
  Environment,
  FactoriesLoader,
  type FailureAnalyzer,
  MapPropertySource,
  MissingPropertyError,
  Order,
  ProblemsError,
  renderFailureReport,
} from '@vernal/boot';
import fc from 'fast-check';

const pool = { name: 'pool', label: 'Pool', position: undefined };
const inPool = (cause: unknown) => new BeanCreationError(pool, 'start()', ['Orders', 'Pool'], cause);

function withAnalyzers(...classes: (new () => FailureAnalyzer)[]): AnalyzeFailureOptions {
  const entries = classes.map((_, index) => `./analyzers.js#${index}`);
  const manifest = { name: 'starter', factories: { FailureAnalyzer: entries }, modules: { './analyzers.js': classes } };
  return { factoriesLoader: new FactoriesLoader([manifest]) };
}

function saying(description: string, about = /refused/) {
  return class {
    analyze = (error: Error) => (about.test(error.message) ? { description } : undefined);
  };
}

async function descriptions(error: unknown, options: AnalyzeFailureOptions = withAnalyzers()) {
  return (await analyzeFailure(error, options)).problems.map(({ description }) => description);
}

describe('analyzers', () => {
  test("a starter's explains a cause, and the bean and its path are still shown", async () => {
    class PortAnalyzer implements FailureAnalyzer {
      async analyze(...[error, { bean }]: Parameters<FailureAnalyzer['analyze']>) {
        if (error.message !== 'in use') return undefined;
        return { description: `${bean?.name} cannot listen.`, locations: [undefined, 'a.yml:1:7'], action: 'Free it.' };
      }
    }
    const error = inPool(new AggregateError([Object.assign(new Error('in use'), { code: 'EADDRINUSE' })]));
    expect((await analyzeFailure(error, withAnalyzers(PortAnalyzer))).problems).toEqual([
      {
        code: 'EADDRINUSE',
        description: 'pool cannot listen.',
        locations: ['a.yml:1:7', 'Pool failed in start()', 'needed by: Orders -> Pool'],
        notes: [],
        action: 'Free it.',
        stack: undefined,
      },
    ]);
  });

  test('the first with a result wins, in the order of @Order', async () => {
    @Order(1)
    class Early extends saying('early') {}
    expect(await descriptions(new Error('refused'), withAnalyzers(saying('one'), saying('two')))).toEqual(['one']);
    expect(await descriptions(new Error('refused'), withAnalyzers(saying('one'), Early))).toEqual(['early']);
  });

  test('one that throws, cannot be built or gives nonsense is skipped', async () => {
    class Throws {
      analyze = () => Promise.reject(new Error('a bug'));
    }
    class Unbuildable extends saying('unbuildable') {
      broken = JSON.parse('{');
    }
    class Nonsense {
      analyze = () => ({ description: 'nonsense', locations: [42] }) as never;
    }
    const options = withAnalyzers(Throws, Unbuildable, Nonsense, saying('sound'));
    expect(await descriptions(new Error('refused'), options)).toEqual(['sound']);
  });

  test('each problem is analysed by itself, also inside a bean', async () => {
    const error = inPool(new ProblemsError([new MissingPropertyError('pool.url'), new Error('refused')]));
    const found = await descriptions(error, withAnalyzers(saying('the server is down', /^refused/)));
    expect(found).toEqual(['pool.url is not set.', 'the server is down']);
  });
});

describe('whatever was thrown', () => {
  test('a chain of causes that loops ends', async () => {
    const error = new Error('outer');
    error.cause = new Error('inner', { cause: error });
    const [problem] = (await analyzeFailure(error)).problems;
    expect(problem?.stack?.match(/^Caused by.*/gm)).toEqual(['Caused by: inner']);
  });

  test('gives a report of plain data, none of whose lines can pass for a log line', async () => {
    const text = fc.string({ unit: fc.constantFrom('a', ' ', '\n', '\r', '\u001b', '\u2028') });
    const thrown = fc.oneof(
      fc.anything({ withNullPrototype: true, withBigInt: true }),
      text.map((message) => new Error(message)),
    );
    const property = fc.asyncProperty(thrown, fc.boolean(), async (value, isInBean) => {
      const report = await analyzeFailure(isInBean ? inPool(value) : value, { ...withAnalyzers(), env: {} });
      expect(JSON.parse(JSON.stringify(report))).toEqual(report);
      const [, , first, ...rest] = renderFailureReport(report).split('\n');
      expect(first).toMatch(/^1\. /);
      for (const line of rest) expect(line).toMatch(/^( {3}[^\p{Cc}\u2028]*)?$/u);
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });
});

describe('secrets', () => {
  async function shown(message: string, settings: object = {}, env = {}) {
    const environment = new Environment();
    environment.propertySources.addLast(new MapPropertySource('test', settings));
    const error = new Error('it failed', { cause: new Error(message) });
    const analyze = async (debug: boolean) =>
      (await analyzeFailure(inPool(error), { ...withAnalyzers(), environment, env, debug })).problems[0]!;
    const [note = ''] = (await analyze(false)).notes;
    expect((await analyze(true)).stack).toContain(`${note}\n`);
    return note.replace('Caused by: ', '');
  }

  test.each([
    ['cannot reach postgres://shop:s3cr3t@db/shop', 'cannot reach postgres://shop:******@db/shop'],
    ['cannot reach redis://:open sesame@db, sorry', 'cannot reach redis://:******@db, sorry'],
    ['http://db:8080 is down, tell ops@example.com', 'http://db:8080 is down, tell ops@example.com'],
    ["bad options: password='open sesame' host=db", "bad options: password='******' host=db"],
    ['bad options: host=db password=s3cr3t', 'bad options: host=db password=******'],
    ['bad options: {"user":"shop","apiKey":"s3cr3t"}', 'bad options: {"user":"shop","apiKey":"******"}'],
    ["bad options: { password: 's3cr3t' }", "bad options: { password: '******' }"],
    ['401 for Bearer eyJhbGciOi.eyJzdWIi', '401 for Bearer ******'],
    ['Basic authentication failed.', 'Basic authentication failed.'],
  ])('are recognised by their shape: %s', async (message, expected) => {
    expect(await shown(message)).toBe(expected);
  });

  test('are recognised by their value, however it was given and quoted', async () => {
    const settings = { db: { password: '${vault}', url: 'redis://:in%2Furl@db' }, vault: 'p@ss "w"' };
    const message = `p@ss "w", ${encodeURIComponent('p@ss "w"')}, ${JSON.stringify('p@ss "w"')}, in/url, t0k3n`;
    expect(await shown(message, settings, { API_TOKEN: 't0k3n' })).toBe('******, ******, "******", ******, ******');
  });

  test('that are ordinary words leave keys, paths and URLs readable', async () => {
    const message = 'shop.size in /srv/shop/a.yml: shop://db refused "shop"';
    const masked = await shown(message, { db: { password: 'shop' } }, { PWD: '/srv/shop' });
    expect(masked).toBe('shop.size in /srv/shop/a.yml: shop://db refused "******"');
  });

  test('may be of any length', async () => {
    const keyStore = 'MIIK+A=='.repeat(20_000);
    expect(await shown(`bad ${keyStore} for s3cr3t`, { tls: { key: keyStore }, token: 's3cr3t' })).toBe(
      'bad ****** for ******',
    );
  });

  test.each(['open sesame', '12 monkeys', 'p@ss w/rd'])('in a URL may be %j', async (password) => {
    const environment = new Environment();
    const url = `jdbc:postgresql://shop:${password}@db/shop`;
    environment.propertySources.addLast(new MapPropertySource('test', { url }));
    const masked = 'jdbc:postgresql://shop:******@db/shop';

    expect(environment.explain('url')).toMatchObject([{ text: masked, value: masked }]);
    expect(() => environment.getProperty('url', Number)).toThrow(masked);
    expect(await shown(`refused ${password}`, { url })).toBe('refused ******');
  });

  test('stay hidden when other settings cannot be resolved', async () => {
    expect(await shown('refused s3cr3t', { loop: '${loop}', token: 's3cr3t' })).toBe('refused ******');
  });
});
