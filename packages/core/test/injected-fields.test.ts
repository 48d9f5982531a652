import { type BeanCreationError, Component, Inject } from '@vernal/core';
import { contextOf, failureOf, logged, start } from './support/context.js';

class Mailer {
  send() {}
}

it('warns, before any bean is built, of a field that a constructor or an initialiser reads', async () => {
  @Component()
  class Orders {
    @Inject(Mailer) postman!: Mailer;
    @Inject(Mailer) courier!: Mailer;
    readonly senders = [this.courier!];
    constructor() {
      this.senders.push(this.postman!);
    }
  }
  const context = contextOf([Orders, Mailer]);
  await context.plan();

  expect(context.warnings.all.map(({ message }) => message)).toEqual([
    expect.stringContaining('Orders reads its field postman'),
    expect.stringContaining('Orders reads its field courier'),
  ]);
});

it('says nothing of a field that is assigned, only mentioned, or read later', async () => {
  @Component()
  class Orders {
    @Inject(Mailer) mail: Mailer = new Mailer();
    readonly mailbox = 'see this.mail, below';
    readonly copy = this.mailbox;
    readonly later = () => this.mail.send();
    #send() {
      this.mail.send();
    }
    place() {
      this.#send();
    }
  }
  await start([Orders, Mailer]);

  expect(logged).toEqual([]);
});

it('names the injected fields when a constructor fails on undefined', async () => {
  @Component()
  class Orders {
    @Inject(Mailer) postman!: Mailer;
    constructor() {
      this.greet();
    }
    greet() {
      this.postman.send();
    }
  }
  const error = await failureOf<BeanCreationError>(start([Orders, Mailer]));

  expect(error.advice).toMatch(/\(postman\) are set only after the constructor/);
});
