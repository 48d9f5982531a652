// The same routes under Vernal, with every default left on. Decorators are applied by hand, so no compiler is needed.
import { Application, bootstrap, Component, WebServer } from '@vernal/boot';
import { serve } from '../serve.mjs';

const [stack, variant] = process.argv.slice(2);
const isScoped = variant === 'scoped';
const { Routes } = await import(`@vernal/starter-${stack}`);

class Visitor {
  greeting() {
    return 'world';
  }
}
Component({ scope: isScoped ? 'request' : 'singleton' })(Visitor);

class Greetings {
  constructor(visitor) {
    this.visitor = visitor;
  }

  register(app) {
    if (stack === 'fastify') {
      app.get('/plain', async () => ({ hello: 'world' }));
      app.get('/scoped', async () => ({ hello: this.visitor.greeting() }));
    } else {
      app.get('/plain', async (_request, response) => response.json({ hello: 'world' }));
      app.get('/scoped', async (_request, response) => response.json({ hello: this.visitor.greeting() }));
    }
  }
}
Routes('', { inject: [Visitor] })(Greetings);

// Imported by hand, so that the other variants do not have the starter.
const actuator = variant === 'metrics' ? await import('@vernal/starter-actuator') : undefined;
const metrics = actuator ? [actuator.ActuatorAutoConfiguration, actuator.MetricsAutoConfiguration] : [];

class Bench {}
Application({ scan: false, imports: [Visitor, Greetings, ...metrics] })(Bench);

const args = ['--server.address=127.0.0.1', '--server.port=0', `--vernal.main.web-application-type=${stack}`];
if (actuator) args.push('--management.endpoints.web.exposure.include=prometheus');
const { port, url } = (await bootstrap(Bench, { args })).getBean(WebServer);
if (actuator) {
  await (await fetch(`${url}/plain`)).text();
  const scraped = await (await fetch(`${url}/actuator/prometheus`)).text();
  if (!scraped.includes('uri="/plain"')) throw new Error('The route is not measured.');
}
serve(port);
