import { Component } from '@vernal/boot';
import { type FastifyInstance, Routes } from '@vernal/starter-fastify';
import { Greeter } from './greeter.js';

@Routes('/greetings')
@Component({ inject: [Greeter] })
export class GreetingRoutes {
  constructor(private readonly greeter: Greeter) {}

  register(app: FastifyInstance): void {
    app.get<{ Params: { index: string } }>('/:index', async ({ params }) => this.greeter.greet(Number(params.index)));
  }
}
