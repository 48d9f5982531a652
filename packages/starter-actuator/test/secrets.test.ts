import { ConditionalOnProperty, HealthIndicator, ScheduledTaskProvider } from '@vernal/autoconfigure';
import { Component, ConfigurationProperties, mapOf, Property } from '@vernal/boot';
import { INCLUDE, serveActuator } from './support.js';

@ConfigurationProperties('mail')
class MailProperties {
  @Property(String) host = '';
  @Property(String) password = '';
  @Property(String) url = '';
  @Property(mapOf(String)) extra: Record<string, string> = {};
}

@Component()
@ConditionalOnProperty(['mail.password', 'mail.url', 'inner', 'mail.extra.dsn', 'info.copy', 'mail.host'])
class Mailer {}

@Component()
class Tasks extends ScheduledTaskProvider {
  describeTasks() {
    const error = new Error('smtp://me:hidden-1@mail refused hidden-3 and hidden-2 at https://hidden-20@host');
    return [{ name: 'Mail.send', fixedRate: 1, lastExecution: { time: new Date(), status: 'ERROR' as const, error } }];
  }
}

@Component()
class MailHealth extends HealthIndicator {
  readonly name = 'mail';

  health() {
    const details = { url: 'smtp://me:hidden-1@mail', errors: ['refused hidden-3', 'sent Bearer hidden-21 twice'] };
    return { status: 'UP', details: { ...details, port: 25, state: 'idle' } };
  }
}

/** Every secret starts with `hidden`. */
const SETTINGS = {
  'mail.host': '${place}',
  place: 'mail.example.org',
  'mail.password': '${outer}',
  outer: 'x${inner}',
  inner: 'hidden-3',
  'mail.url': 'smtp://me:${plain}@${place}',
  plain: 'hidden-4',
  'mail.extra.literal': 'smtp://me:hidden-1@mail',
  'mail.extra.query': 'https://example.org/?sig=hidden-5',
  'mail.extra.dsn': 'https://hidden-6@example.org/1',
  'mail.extra.headers': 'Authorization=Bearer hidden-7',
  'mail.extra.json': '{"password":"hidden-8"}',
  'mail.extra.forward': 'before ${api.token} after',
  'mail.extra.fallback': '${other.secret:hidden-9}',
  'mail.extra.oracle': 'jdbc:oracle:thin:me/hidden-13@db:1521:mail',
  'mail.extra.mysql': 'me:hidden-14@tcp(db:3306)/mail',
  'mail.extra.command': 'send --smtp.password hidden-15',
  'mail.extra.alerts': 'https://hooks.slack.com/services/T0/B0/hidden-16',
  'mail.extra.webhook-url': 'https://example.org/hidden-17',
  'mail.extra.cookie': 'sid=hidden-18',
  'mail.extra.nested': 'https://example.org/?next=smtp%3A%2F%2Fme%3Ahidden-19%40mail',
  'management.endpoint.health.show-details': 'always',
  'api.token': 'hidden-2',
  'broken.password': '${missing}${piece}',
  piece: 'hidden-10',
  'info.copy': '${inner}',
  'info.api-key': 'hidden-11',
  'vernal.application.json': '{"db":{"password":"hidden-12"}}',
  'management.info.env.enabled': true,
  [INCLUDE]: '*',
};

test.each(['never', 'when-authorized', 'always'])('with show-values %s no endpoint has a secret', async (show) => {
  const { get } = await serveActuator(undefined, [MailProperties, Mailer, Tasks, MailHealth], {
    ...SETTINGS,
    'management.endpoint.env.show-values': show,
    'management.endpoint.configprops.show-values': show,
  });
  const links = Object.values<{ href: string; templated: boolean }>((await get('/actuator')).body._links);
  const paths = links.filter(({ templated }) => !templated).map(({ href }) => new URL(href).pathname);
  const keys = Object.keys(SETTINGS).map((key) => `/actuator/env/${key}`);
  for (const path of [...paths, ...keys]) {
    const { status, body } = await get(path);
    expect([path, status, JSON.stringify(body).match(/hidden-\d+/g)]).toEqual([path, 200, null]);
  }

  expect(JSON.stringify((await get('/actuator/health')).body)).toContain('"port":25,"state":"idle"');
  const host = show === 'always' ? 'mail.example.org' : '******';
  const [{ beans }] = Object.values<{ beans: Record<string, { properties: object }> }>(
    (await get('/actuator/configprops/mail')).body.contexts,
  );
  expect(beans.mailProperties.properties).toMatchObject({ host, password: '******' });
  expect(JSON.stringify((await get('/actuator/conditions')).body)).toContain(`mail.host is \\"${host}`);
  expect((await get('/actuator/env/place')).body.property.value).toBe(host);
});
