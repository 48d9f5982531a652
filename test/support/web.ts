import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { createProject } from './project.js';

export const stacks = ['fastify', 'express'] as const;
export type Stack = (typeof stacks)[number];

/** Lets one application source run on either stack. A handler's result is sent, unless it is `undefined`. */
const DIALECTS: Record<Stack, string> = {
  fastify: `
    export { FastifyPlugin as Middleware } from '@vernal/starter-fastify';
    export const route = (app, method, url, handle) =>
      app.route({ method, url, handler(request, reply) {
        const { body, ip, raw: req } = request;
        Promise.resolve().then(() => handle({ body, ip, req, res: reply.raw }))
          .then((result) => void (result === undefined || reply.send(result)), (error) => void reply.send(error));
      } });
    export const middleware = (work) => (app) => {
      app.addHook('onRequest', async (request, reply) => void work(request.raw, reply.raw));
    };`,
  express: `
    export { ExpressMiddleware as Middleware } from '@vernal/starter-express';
    export const route = (app, method, url, handle) =>
      app[method.toLowerCase()](url, async (req, res) => {
        const result = await handle({ body: req.body, ip: req.ip, req, res });
        if (result !== undefined) res.send(result);
      });
    export const middleware = (work) => (req, res, next) => { work(req, res); next(); };`,
};

interface ServiceOptions {
  files?: Record<string, string | Uint8Array>;
  /** Starters besides the stack's own. */
  starters?: string[];
  libraries?: string[];
  decorators?: 'legacy' | 'standard';
}

/** Every test server listens on loopback, on a free port. */
export const LOOPBACK = { SERVER_ADDRESS: '127.0.0.1', SERVER_PORT: '0' };

/**
 * An application whose `src/app.ts` is `source`. It can import `./stack.js`, which has `Routes`, `route`,
 * `Middleware`, `middleware`, and `released`, a promise that the test settles with `release()`.
 */
export function createService(stack: Stack, source: string, { files, starters = [], ...options }: ServiceOptions = {}) {
  const dependencies = Object.fromEntries([stack, ...starters].map((name) => [`@vernal/starter-${name}`, '*']));
  const project = createProject(
    {
      'src/app.ts': source,
      'src/stack.ts': `
        export { Routes } from '@vernal/starter-${stack}';
        export const released = new Promise((resolve) => process.once('SIGUSR2', resolve));
        ${DIALECTS[stack]}`,
      'src/main.ts': `
        import { Application, bootstrap } from '@vernal/boot';
        @Application() class Service {}
        const context = await bootstrap(Service);
        console.log('ready on', context.environment.getProperty('local.server.port'));`,
      ...files,
    },
    { manifest: { dependencies }, ...options },
  );

  const launch = (args: string[] = [], env = {}) => {
    const running = project.start({ args, env: { ...LOOPBACK, ...env } });
    return {
      ...running,
      release: () => running.child.kill('SIGUSR2'),
      /** Sends SIGTERM, and resolves when the process has ended. */
      stop() {
        running.child.kill('SIGTERM');
        return running.exited;
      },
    };
  };

  return {
    directory: project.directory,
    launch,
    /** Starts the application, and resolves once it is ready. */
    async start(args?: string[], env?: object) {
      const running = launch(args, env);
      const port = Number((await running.waitFor(/ready on (\d+)/))[1]);
      return { ...running, ...clientOf(port) };
    },
  };
}

export type RunningService = Awaited<ReturnType<ReturnType<typeof createService>['start']>>;

/** Ways to call a server on loopback. */
export function clientOf(port: number) {
  const url = `http://127.0.0.1:${port}`;
  const call = async (path: string, init?: RequestInit) => {
    const response = await fetch(url + path, init);
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  };
  return {
    port,
    url,
    get: call,
    post: (path: string, body: unknown) =>
      call(path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }),
    /** Opens a connection and writes to it, for what an HTTP client would not do. */
    open: (text = '') => converse(connect(port, '127.0.0.1'), text),
    /** Resolves once the port refuses connections. */
    async refusing() {
      for (;;) {
        const socket = connect(port, '127.0.0.1');
        const error = await once(socket, 'connect').then(
          () => undefined,
          (it: NodeJS.ErrnoException) => it,
        );
        socket.destroy();
        if (error?.code === 'ECONNREFUSED') return;
      }
    },
  };
}

/** The text of a request with no body. */
export const request = (path: string) => `GET ${path} HTTP/1.1\r\nHost: test\r\n\r\n`;

/** Writes to a socket and collects what comes back. */
export async function converse(socket: Socket, text: string) {
  let received = '';
  socket.setEncoding('latin1').on('data', (chunk) => (received += chunk));
  socket.on('error', () => {});
  const closed = new Promise<string>((resolve) => socket.on('close', () => resolve(received)));
  await once(socket, 'connect');
  socket.write(text);
  return {
    socket,
    /** Resolves, when the connection ends, to all that was received. */
    closed,
    async receive(expected: string) {
      while (!received.includes(expected)) {
        if (socket.closed) throw new Error(`Closed without "${expected}":\n${received}`);
        await Promise.race([once(socket, 'data'), closed]);
      }
    },
  };
}
