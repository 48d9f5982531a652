import { type FastifyInstance, Routes } from '@vernal/starter-fastify';

/** Shows a first visitor the way. */
@Routes()
export class HomeRoutes {
  register(app: FastifyInstance): void {
    app.get('/', async () => ({ notes: '/notes', health: '/actuator/health' }));
  }
}
