export { HttpServerCustomizer, ServerProperties } from '@vernal/autoconfigure/web';
export type { FastifyInstance, FastifyReply, FastifyRequest, FastifyServerOptions } from 'fastify';
export { FastifyAutoConfiguration, FastifyWebStack } from './fastify-auto-configuration.js';
export { FastifyApp, FastifyOptionsCustomizer, FastifyPlugin, Routes } from './tokens.js';
