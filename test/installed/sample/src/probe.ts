import { Component, Environment, Runner } from '@vernal/boot';

/** Asks the running server for a greeting. */
@Runner()
@Component({ inject: [Environment] })
export class Probe {
  answer: string | undefined;

  constructor(private readonly environment: Environment) {}

  async run(): Promise<void> {
    const port = this.environment.getRequiredProperty('local.server.port');
    const response = await fetch(`http://127.0.0.1:${port}/greetings/1`, { headers: { connection: 'close' } });
    this.answer = await response.text();
    console.log(`answer: ${this.answer}`);
  }
}
