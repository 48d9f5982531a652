// What the web benchmark compares. A case keeps at least `targets[stack]` of the throughput of its `baseline`, and is
// faster than its `rival`.
import { DRAFT } from './notes.mjs';

const PLAIN = { path: '/plain', body: '{"hello":"world"}' };
const POSTED = { path: '/notes', payload: JSON.stringify(DRAFT), body: JSON.stringify({ id: 1, ...DRAFT }) };

const bare = { name: 'bare framework', shortName: 'bare', entry: 'bare.mjs', ...PLAIN };
const vernal = { entry: 'app/main.mjs', ...PLAIN, baseline: bare };
const plain = { ...vernal, name: 'plain route', shortName: 'no metrics', targets: { fastify: 0.97, express: 0.95 } };

const validating = { ...bare, name: 'bare framework, validated body', variant: 'validated', ...POSTED };
const nest = { name: 'NestJS controller, validated body', entry: 'nest.mjs', ...POSTED, baseline: validating };

export const SUITES = {
  routes: [
    bare,
    { ...bare, name: 'bare framework again, as a control', baseline: bare },
    plain,
    { ...vernal, name: 'plain route beside a request-scoped bean', variant: 'scoped', targets: { fastify: 0.85 } },
    {
      ...vernal,
      name: 'route with a request-scoped bean',
      variant: 'scoped',
      path: '/scoped',
      targets: { fastify: 0.8, express: 0.8 },
    },
    {
      ...vernal,
      name: 'plain route with metrics',
      variant: 'metrics',
      baseline: plain,
      targets: { fastify: 0.9, express: 0.9 },
    },
  ],
  controllers: [
    validating,
    nest,
    {
      name: 'controller, validated body',
      entry: 'controller/main.mjs',
      ...POSTED,
      baseline: validating,
      rival: nest,
      targets: { fastify: 0.9, express: 0.9 },
    },
  ],
};
