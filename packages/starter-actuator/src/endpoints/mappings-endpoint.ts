import { HttpRoutes, type RouteMapping } from '@vernal/autoconfigure/web';
import { ApplicationContext, optional } from '@vernal/boot';
import { Endpoint, ReadOperation } from '../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../endpoint/exposure.js';

/** The routes of the main port, whichever way they were declared. */
@Endpoint('mappings', { inject: [ApplicationContext, optional(HttpRoutes)] })
@ConditionalOnAvailableEndpoint('mappings')
export class MappingsEndpoint {
  constructor(
    private readonly context: ApplicationContext,
    private readonly routes: HttpRoutes | undefined,
  ) {}

  @ReadOperation()
  read(): object {
    const { id, parent } = this.context;
    const dispatcherServlets = this.routes ? { dispatcherServlet: this.routes.mappings.map(describe) } : {};
    return { contexts: { [id]: { mappings: { dispatcherServlets }, parentId: parent?.id } } };
  }
}

function describe({ method, path, name: handler }: RouteMapping): object {
  const [className, name] = handler.split('.');
  const methods = method === 'ALL' ? [] : [method];
  return {
    handler,
    predicate: `{${[...methods, `[${path}]`].join(' ')}}`,
    details: { handlerMethod: { className, name }, requestMappingConditions: { methods, patterns: [path] } },
  };
}
