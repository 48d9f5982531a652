import { token } from '@vernal/boot';
import { ContextRunner, startTestContext } from '@vernal/test';

class Shop {}

class Mailer {
  host = '';
  send(_text: string): void {}
}

class QuietMailer {
  send(): void {}
}

const Port = token<number>('Port');

void startTestContext(Shop, {
  overrides: [
    { token: Mailer, useValue: { send: () => {} } },
    { token: Mailer, useClass: QuietMailer },
    { token: Port, useValue: 0 },
    { token: 'byName', useValue: { anything: true } },
  ],
});

// @ts-expect-error -- a port is a number
void startTestContext(Shop, { overrides: [{ token: Port, useValue: 'zero' }] });
// @ts-expect-error -- a mailer has no such member
void startTestContext(Shop, { overrides: [{ token: Mailer, useValue: { sned: () => {} } }] });
// @ts-expect-error -- a date is no mailer
void startTestContext(Shop, { overrides: [{ token: Mailer, useClass: Date }] });
// @ts-expect-error -- a port is a number
new ContextRunner().withBean(Port, 'zero');
