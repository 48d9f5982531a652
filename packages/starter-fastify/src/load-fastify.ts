/** Fastify itself, which is loaded only once it is the chosen stack. */
export function loadFastify(): typeof import('fastify') {
  return require('fastify') as typeof import('fastify');
}
