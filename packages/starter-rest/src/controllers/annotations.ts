// What the decorators record. `decorators.ts` gives them their public types.
import { WebServerAdapter } from '@vernal/autoconfigure/web';
import { annotation, type AnnotationCheckContext, type AnnotationUse, token } from '@vernal/boot';
import type {
  ErrorClass,
  ErrorResponseOptions,
  GuardKey,
  RouteOptions,
  SecuritySchemeObject,
  SecuritySchemeOptions,
} from './route-options.js';

/** A bean of this token exists wherever the starter is switched on. */
export const RestStarter = token<object>('RestStarter');

/** The methods that a controller can serve. */
export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** What a route's decorator was given. */
export interface RouteDeclaration {
  readonly method: HttpMethod;
  readonly path: string;
  readonly options: RouteOptions;
}

export const ControllerAnnotation = annotation('Controller', {
  on: 'class',
  keptByOverride: true,
  toOptions: (prefix: string) => ({ prefix }),
  check: (use, context) => checkStarter(use, context) ?? checkWebStack(context),
});

export const ROUTE_ANNOTATIONS = {
  GET: routeAnnotation('Get', 'GET'),
  POST: routeAnnotation('Post', 'POST'),
  PUT: routeAnnotation('Put', 'PUT'),
  PATCH: routeAnnotation('Patch', 'PATCH'),
  DELETE: routeAnnotation('Delete', 'DELETE'),
};

/** Makes guards decide on each request to a controller or to one route, in this order and before validation. */
export const UseGuards = annotation('UseGuards', {
  repeatable: true,
  toOptions: (...guards: [GuardKey, ...GuardKey[]]) => ({ guards }),
  keptByOverride: true,
  check: checkStarter,
});

/** Exempts a controller or one route from the guards that apply to every controller, as a login route needs. */
export const SkipGlobalGuards = annotation('SkipGlobalGuards', { keptByOverride: true, check: checkStarter });

/** Says, for OpenAPI, which credentials a guard reads. */
export const SecurityScheme = annotation('SecurityScheme', {
  on: 'class',
  keptByOverride: true,
  toOptions: (scheme: SecuritySchemeObject, options: SecuritySchemeOptions = {}) => ({ scheme, ...options }),
});

export const ExceptionHandlerAnnotation = annotation('ExceptionHandler', {
  on: 'method',
  repeatable: true,
  toOptions: (types: readonly ErrorClass[]) => ({ types }),
  keptByOverride: true,
  check: checkStarter,
});

/** Says, for OpenAPI, what an `@ExceptionHandler` answers in place of a problem document. */
export const ErrorResponse = annotation('ErrorResponse', {
  on: 'method',
  keptByOverride: true,
  toOptions: (options: ErrorResponseOptions) => options,
  check({ definition, method }, context) {
    const handlers = context.findAnnotated(ExceptionHandlerAnnotation);
    const isHandler = handlers.some((each) => each.definition === definition && each.method === method);
    return isHandler ? undefined : 'It describes an exception handler. Add @ExceptionHandler to the method.';
  },
});

function routeAnnotation(name: string, method: HttpMethod) {
  return annotation(name, {
    on: 'method',
    repeatable: true,
    toOptions: (path: string = '', options: RouteOptions = {}): RouteDeclaration => ({ method, path, options }),
    keptByOverride: true,
    check: checkStarter,
  });
}

/** For a controller it is said once, at `@Controller`. */
function checkStarter(use: AnnotationUse, context: AnnotationCheckContext): string | undefined {
  if (context.findBeans(RestStarter).length > 0) return undefined;
  const controller = context.findAnnotated(ControllerAnnotation).find((it) => it.definition === use.definition);
  if (controller && controller.annotation !== use.annotation) return undefined;
  return "RestAutoConfiguration is not on. Add @vernal/starter-rest to the application's dependencies, and do not exclude it.";
}

/** An application that is told to serve nothing, as for a one-off job, may still have controllers. */
function checkWebStack(context: AnnotationCheckContext): string | undefined {
  const type = context.environment.getProperty('vernal.main.web-application-type')?.trim().toLowerCase();
  if (type === 'none' || context.findBeans(WebServerAdapter).length > 0) return undefined;
  return 'No web stack runs here, so nothing would serve it. Install @vernal/starter-fastify or @vernal/starter-express.';
}
