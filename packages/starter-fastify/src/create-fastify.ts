import type { FastifyInstance, FastifyServerOptions } from 'fastify';
import { loadFastify } from './fastify-options.js';

type Factory = (...args: unknown[]) => never;

/** The part of Fastify's schema controller that says where its compilers come from. It is not public. */
interface SchemaController {
  readonly compilersFactory: { readonly buildValidator: Factory; readonly buildSerializer: Factory };
  isCustomValidatorCompiler: boolean;
  isCustomSerializerCompiler: boolean;
}

/**
 * A Fastify instance that loads Ajv and fast-json-stringify with the first schema. By itself Fastify loads them at once,
 * which takes about a tenth of a service's start.
 */
export function createFastify(options: FastifyServerOptions): FastifyInstance {
  const { fastify } = loadFastify();
  if (options.schemaController) return fastify(options);

  let loaded: SchemaController['compilersFactory'] | undefined;
  const defaults = () => (loaded ??= schemaControllerOf(fastify())!.compilersFactory);
  const compilersFactory: SchemaController['compilersFactory'] = {
    buildValidator: (...args) => defaults().buildValidator(...args),
    buildSerializer: (...args) => defaults().buildSerializer(...args),
  };
  const app = fastify({ ...options, schemaController: { compilersFactory } });

  // Fastify treats custom compilers differently: for one, it no longer ignores the case of header names in a schema.
  // So they must count as its own, and a version of Fastify in which that cannot be set gets a plain instance.
  const controller = schemaControllerOf(app);
  const isKnown = controller?.isCustomValidatorCompiler && controller.isCustomSerializerCompiler;
  if (!isKnown || controller.compilersFactory?.buildValidator !== compilersFactory.buildValidator)
    return fastify(options);
  controller.isCustomValidatorCompiler = controller.isCustomSerializerCompiler = false;
  return app;
}

function schemaControllerOf(app: FastifyInstance): SchemaController | undefined {
  const key = Object.getOwnPropertySymbols(app).find(({ description }) => description === 'fastify.schemaController');
  return key && (Reflect.get(app, key) as SchemaController);
}
