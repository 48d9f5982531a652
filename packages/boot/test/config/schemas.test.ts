import { Binder, ConfigurationProperties, Duration, Property, type StandardSchema } from '@vernal/boot';
import * as v from 'valibot';
import { z } from 'zod';
import { environmentOf, problemsOf, start } from './support.js';

const SCHEMAS: Record<string, StandardSchema> = {
  zod: z.object({
    host: z.string().min(2),
    pageSize: z.number().max(100).default(20),
    secure: z.boolean().default(true),
    ports: z.array(z.number()).default([]),
    pool: z.object({ maxIdle: z.number() }).optional(),
    headers: z.record(z.string(), z.string()).default({}),
  }),
  valibot: v.object({
    host: v.pipe(v.string(), v.minLength(2)),
    pageSize: v.optional(v.pipe(v.number(), v.maxValue(100)), 20),
    secure: v.optional(v.boolean(), true),
    ports: v.optional(v.array(v.number()), []),
    pool: v.optional(v.object({ maxIdle: v.number() })),
    headers: v.optional(v.record(v.string(), v.string()), {}),
  }),
};

function classFor(schema: StandardSchema) {
  @ConfigurationProperties('mail', { schema })
  class Mail {}
  return Mail;
}

describe.each(Object.entries(SCHEMAS))('with a %s schema', (_, schema) => {
  const Mail = classFor(schema);

  test('files and variables are bound by relaxed names, converted and given defaults', async () => {
    const yaml = 'mail:\n  host: "007"\n  page-size: 5\n  ports: [1, 2]\n  headers: { X-Id: 1, xid: 2 }';
    const env = { MAIL_PAGE_SIZE: '50', MAIL_POOL_MAX_IDLE: '3', MAIL: '/var/mail' };
    const context = await start({ 'application.yml': yaml }, { env, beans: [Mail] });

    expect(context.getBean(Mail)).toEqual({
      ...{ host: '007', pageSize: 50, secure: true, ports: [1, 2] },
      ...{ pool: { maxIdle: 3 }, headers: { 'X-Id': '1', xid: '2' } },
    });
    expect(context.warnings.all).toEqual([]);
  });

  test('a variable overrides a file that spells the name as the schema does', async () => {
    const env = { MAIL_PAGE_SIZE: '50', MAIL_PORTS: '3, 4', MAIL_SECURE: 'off' };
    const context = await start({ 'application.yml': 'mail: { host: ab, pageSize: 5 }' }, { env, beans: [Mail] });

    expect(context.getBean(Mail)).toMatchObject({ pageSize: 50, ports: [3, 4], secure: false });
  });

  test('every problem has its key, value and origin', async () => {
    const options = { env: { MAIL_SECURE: 'maybe' }, beans: [Mail] };

    expect(
      await problemsOf(() => start({ 'application.yml': 'mail.page-size: 500\nmail.ports: 1,x' }, options)),
    ).toEqual([
      expect.stringMatching(/^mail.host is not set/),
      expect.stringMatching(/^mail.page-size must meet its schema \(.*100.*\), but is "500".\n +application.yml:1:17/),
      expect.stringMatching(/^mail.secure must .*but is "maybe".\n +environment variable MAIL_SECURE/),
      expect.stringMatching(/^mail.ports must .*but is "x".\n +application.yml:2:13/),
    ]);
  });

  test('keys that the schema does not read get a warning', async () => {
    const yaml = 'mail: { host: ab, page-sise: 1, pool: { max-idle: 1, max-idel: 2 } }';
    const { warnings } = await start({ 'application.yml': yaml }, { args: ['--mail.secrue=no'], beans: [Mail] });

    expect(warnings.all.map(({ fix }) => fix)).toEqual(
      ['mail.page-size', 'mail.pool.max-idle', '--mail.secure'].map((key) => `Did you mean ${key}?`),
    );
  });
});

test("the class's defaults and @Property types are the schema's input", () => {
  class Mail {
    @Property(Duration) timeout = 0;
    retry = { count: 1, delay: 2 };
  }
  const schema = z.strictObject({
    timeout: z.number().min(1),
    retry: z.object({ count: z.number(), delay: z.number() }),
  });
  const binder = new Binder(environmentOf({ mail: { timeout: '2s', retry: { count: 5 } } }));

  expect(binder.bind('mail', Mail, { schema })).toEqual({ timeout: 2000, retry: { count: 5, delay: 2 } });
});

test('coercing schemas do not turn "false" into true, or "yes" into 1', () => {
  const bind = (schema: z.ZodType, a: string) =>
    new Binder(environmentOf({ mail: { a } })).bind('mail', class {}, { schema: z.object({ a: schema }) });

  expect(bind(z.coerce.boolean(), 'false')).toEqual({ a: false });
  expect(bind(z.union([z.literal('auto'), z.number()]), '4')).toEqual({ a: 4 });
  expect(
    bind(
      z.string().transform((text) => text === 'no'),
      'no',
    ),
  ).toEqual({ a: true });
  expect(() => bind(z.coerce.number(), 'yes')).toThrow('but is "yes"');
});

test('an asynchronous schema is awaited, and its message does not reveal a secret', async () => {
  const password = z.string().refine(async (text) => text.length > 8, { error: ({ input }) => `${input} is weak` });
  const Mail = classFor(z.object({ smtpPassword: password }));
  const startWith = (text: string) => start({}, { env: { MAIL_SMTP_PASSWORD: text }, beans: [Mail] });

  expect((await startWith('long enough')).getBean(Mail)).toEqual({ smtpPassword: 'long enough' });
  expect(await problemsOf(() => startWith('hunter2'))).toEqual([
    expect.stringContaining('(****** is weak), but is "******"'),
  ]);
});
