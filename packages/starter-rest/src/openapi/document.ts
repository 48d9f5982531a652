import { type ApplicationContext, Binder } from '@vernal/boot';
import { type ControllerRoute, findRoutes } from '../controllers/controller-model.js';
import { joinPaths, shapeOf } from '../controllers/paths.js';
import { RestProperties } from '../rest-properties.js';
import { ComponentSchemas } from './component-schemas.js';
import { findErrorResponses } from './error-responses.js';
import { OperationBuilder, WILDCARD_NAME } from './operation.js';
import { SecuritySchemes } from './security.js';

/** An OpenAPI 3.1 document, as plain JSON data. */
export interface OpenApiDocument {
  readonly openapi: string;
  readonly info: { readonly title: string; readonly version: string; readonly description?: string };
  readonly servers?: readonly { readonly url: string }[];
  /** Operations by path, then by method in lower case. */
  readonly paths: Record<string, Record<string, Record<string, unknown>>>;
  readonly components: Record<string, Record<string, unknown>>;
}

/** Describes controllers as OpenAPI 3.1. `vernal openapi` finds it through the package's manifest. */
export class OpenApiGenerator {
  /** The document for a context that has been planned or started. It builds no bean. */
  generate(context: ApplicationContext): OpenApiDocument {
    const { beanFactory, environment, warnings } = context;
    const { basePath, guards, openapi } = new Binder(environment).bind('vernal.rest', RestProperties);
    const routes = findRoutes(beanFactory, environment).filter(({ options }) => !options.hidden);
    const components = new ComponentSchemas();
    const security = new SecuritySchemes(context, guards);
    const errorsOf = findErrorResponses(beanFactory);
    const ids = operationIdsOf(routes);
    const builders = routes.map(
      (route, index) => new OperationBuilder(route, ids[index]!, security.add(route), components, warnings),
    );

    // Responses come first, so where a schema's input differs from its output, the output keeps the plain name.
    const responses = builders.map((builder, index) => builder.responses(errorsOf(routes[index]!.use.definition)));
    const paths: OpenApiDocument['paths'] = {};
    // OpenAPI forbids two paths that differ only in their parameters' names.
    const pathsByShape = new Map(routes.toReversed().map(({ path }) => [shapeOf(path), path]));
    for (const [index, route] of routes.entries()) {
      const path = pathsByShape.get(shapeOf(route.path))!;
      const operations = (paths[toTemplate(path)] ??= {});
      operations[route.method.toLowerCase()] = { ...builders[index]!.request(path), responses: responses[index] };
    }

    const servers = openapi.servers.length > 0 ? openapi.servers : [joinPaths(basePath)];
    const document = {
      openapi: '3.1.0',
      info: {
        title: openapi.title ?? environment.getProperty('vernal.application.name') ?? 'API',
        version: openapi.version ?? environment.getProperty('vernal.application.version') ?? '0.0.0',
        description: openapi.description,
      },
      servers: servers.map((url) => ({ url })),
      paths,
      components: { schemas: components.schemas, securitySchemes: security.schemes },
    };
    // Drops the members that are undefined.
    return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
  }
}

function toTemplate(path: string): string {
  return path.replace(/\/:([^/]+)/g, '/{$1}').replace(/\*$/, `{${WILDCARD_NAME}}`);
}

/** A default id gets a number where it would repeat, as for a method with two routes. */
function operationIdsOf(routes: readonly ControllerRoute[]): string[] {
  const taken = new Set(routes.map(({ options }) => options.operationId));
  return routes.map(({ name, options }) => {
    if (options.operationId) return options.operationId;
    const base = name.replace(/\W+/g, '_');
    let id = base;
    for (let count = 2; taken.has(id); count++) id = `${base}${count}`;
    taken.add(id);
    return id;
  });
}
