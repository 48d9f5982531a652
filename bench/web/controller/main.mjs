// The controller under Vernal, with every default left on. Decorators are applied by hand, so no compiler is needed.
import { Application, bootstrap, WebServer } from '@vernal/boot';
import { Controller, Post } from '@vernal/starter-rest';
import { create, Draft } from '../notes.mjs';
import { serve } from '../serve.mjs';

class Notes {
  async create({ body }) {
    return create(body);
  }
}
Post('/', { body: Draft })(Notes.prototype, 'create', Object.getOwnPropertyDescriptor(Notes.prototype, 'create'));
Controller('/notes')(Notes);

class Bench {}
Application({ scan: false, imports: [Notes] })(Bench);

const args = ['--server.address=127.0.0.1', '--server.port=0', `--vernal.main.web-application-type=${process.argv[2]}`];
serve((await bootstrap(Bench, { args })).getBean(WebServer).port);
