import {
  type AnnotationUse,
  ApplicationContext,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  Component,
  InvalidAnnotationError,
  InvalidPropertyError,
  listOf,
} from '@vernal/boot';
import { isStatus } from '../http/http-error.js';
import { keysOf } from '../schemas/json-schema.js';
import { standardOf } from '../schemas/schema.js';
import { ExceptionHandlerAnnotation, RestStarter, SkipGlobalGuards, UseGuards } from './annotations.js';
import { classNameOf, type ControllerRoute, findControllers, findRoutes, findRouteUses } from './controller-model.js';
import { guardDefinitionOf } from './guard-definitions.js';
import { findPathProblem, parametersOf, shapeOf } from './paths.js';
import type { RouteOptions, RouteSchemas } from './route-options.js';

const SCHEMAS = ['params', 'query', 'headers', 'body', 'response'] satisfies (keyof RouteSchemas)[];

const OPTIONS: readonly string[] = [
  ...SCHEMAS,
  'status',
  'consumes',
  'produces',
  'summary',
  'description',
  'tags',
  'operationId',
  'deprecated',
  'responses',
  'hidden',
] satisfies (keyof RouteOptions)[];

type Report = (use: AnnotationUse, reason: string | undefined) => void;

/** Adds what is wrong with the controllers to the start's report, before any of them is built. */
@Component({ inject: [ApplicationContext], provides: [RestStarter] })
export class ControllerChecks implements BeanFactoryPostProcessor {
  constructor(private readonly context: ApplicationContext) {}

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const report: Report = (use, reason) => reason && beanFactory.addProblem(new InvalidAnnotationError(use, reason));
    const routes = findRoutes(beanFactory, this.context.environment, (use, error) => report(use, messageOf(error)));
    for (const route of routes) for (const reason of problemsOf(route)) report(route.use, reason);
    checkDuplicates(routes, report);
    checkPlaces(beanFactory, report);
    checkExceptionHandlers(beanFactory, report);
    for (const use of beanFactory.findAnnotated(UseGuards)) {
      if (use.options.guards.length === 0) report(use, 'It needs at least one guard.');
      for (const key of use.options.guards)
        report(
          use,
          failureOf(() => guardDefinitionOf(this.context, key)),
        );
    }
    for (const problem of this.#settingsProblems()) beanFactory.addProblem(problem);
  }

  *#settingsProblems(): Generator<Error> {
    const { environment } = this.context;
    const listAt = (key: string): string[] => environment.getProperty(key, listOf(String)) ?? [];
    const invalid = (key: string, reason: string, advice: string): Error =>
      new InvalidPropertyError({ key, origin: environment.getOrigin(key), reason, advice });

    for (const name of listAt('vernal.rest.guards')) {
      if (!failureOf(() => guardDefinitionOf(this.context, name))) continue;
      const advice = "A component's name is that of its class, with the first letter in lower case.";
      yield invalid('vernal.rest.guards', `lists "${name}", but no bean has that name`, advice);
    }
    const basePathProblem = findPathProblem(
      `${environment.getProperty('vernal.rest.base-path') ?? ''}/`.replaceAll('/:', '/*'),
    );
    if (basePathProblem) yield invalid('vernal.rest.base-path', 'must be fixed text', 'Write a path such as /api.');

    for (const key of ['vernal.rest.cors.allowed-origins', 'vernal.rest.cors.allowed-origin-patterns']) {
      if (listAt(key).includes('*') && environment.getProperty('vernal.rest.cors.allow-credentials', Boolean)) {
        yield invalid(key, 'is *, so with allow-credentials any site could act as the user', 'List the origins.');
      }
    }
  }
}

function* problemsOf({ method, path, options }: ControllerRoute): Generator<string | undefined> {
  const pathProblem = findPathProblem(path);
  yield pathProblem;
  for (const name of Object.keys(options)) {
    if (!OPTIONS.includes(name)) yield `It has no option "${name}". The options are ${OPTIONS.join(', ')}.`;
  }
  if (options.status !== undefined && !isStatus(options.status)) yield 'Its status must be from 200 to 599.';
  if (method === 'GET' && options.body) yield 'A GET request has no body. Use query, or another method.';

  for (const name of SCHEMAS.filter((each) => each in options)) {
    const schema = options[name];
    const problem = schema
      ? failureOf(() => standardOf(schema, name === 'response' ? name : 'body'))
      : 'It is undefined, which usually means an import cycle between files.';
    if (problem) yield `Its ${name} schema cannot be used. ${problem}`;
    else if (name === 'params' && !pathProblem) yield findMismatch(path, keysOf(schema!));
    else if (name === 'headers') yield findUpperCaseHeader(keysOf(schema!));
  }
}

function findMismatch(path: string, keys: readonly string[] | undefined): string | undefined {
  const names = parametersOf(path);
  if (!keys || (keys.length === names.length && keys.every((key) => names.includes(key)))) return undefined;
  const list = (words: readonly string[]): string => words.join(', ') || 'none';
  return `Its params schema has the keys ${list(keys)}, but the parameters of ${path} are ${list(names)}. Make them the same.`;
}

function findUpperCaseHeader(keys: readonly string[] = []): string | undefined {
  const key = keys.find((each) => each !== each.toLowerCase());
  return key && `Its headers schema would never find "${key}". Write "${key.toLowerCase()}".`;
}

function checkDuplicates(routes: readonly ControllerRoute[], report: Report): void {
  const byShape = new Map<string, ControllerRoute>();
  const byOperationId = new Map<string, ControllerRoute>();
  for (const route of routes) {
    const { method, path, options, use } = route;
    const rival = remember(byShape, `${method} ${shapeOf(path)}`, route);
    if (rival) report(use, `${rival.name} already serves ${method} ${rival.path}. Give one of them another path.`);
    const namesake = options.operationId && remember(byOperationId, options.operationId, route);
    if (namesake) report(use, `${namesake.name} already has the operationId "${options.operationId}". Rename one.`);
  }
}

/** Finds the decorators that would have no effect where they are. */
function checkPlaces(beanFactory: BeanFactory, report: Report): void {
  const controllers = findControllers(beanFactory);
  const routeUses = findRouteUses(beanFactory);
  const guardUses: AnnotationUse[] = [
    ...beanFactory.findAnnotated(UseGuards),
    ...beanFactory.findAnnotated(SkipGlobalGuards),
  ];
  for (const use of [...routeUses, ...guardUses]) {
    const name = classNameOf(use.definition);
    if (!controllers.has(use.definition)) report(use, `${name} is not a controller. Put @Controller() on it.`);
  }
  for (const use of guardUses.filter(({ definition, method }) => controllers.has(definition) && method !== undefined)) {
    const isRoute = routeUses.some(({ definition, method }) => definition === use.definition && method === use.method);
    if (!isRoute) report(use, 'That method is not a route. Guards apply to requests, not to calls.');
  }
}

function checkExceptionHandlers(beanFactory: BeanFactory, report: Report): void {
  const controllers = findControllers(beanFactory);
  const byOwner = new Map<unknown, Map<unknown, AnnotationUse>>();
  for (const use of beanFactory.findAnnotated(ExceptionHandlerAnnotation)) {
    const { types } = use.options;
    if (types.length === 0 || types.some((type) => typeof type !== 'function')) {
      report(use, 'It needs classes of errors. One that is undefined usually means an import cycle between files.');
      continue;
    }
    const owner = controllers.has(use.definition) ? use.definition : 'all controllers';
    const handlers = byOwner.get(owner) ?? new Map<unknown, AnnotationUse>();
    byOwner.set(owner, handlers);
    for (const type of types) {
      const rival = remember(handlers, type, use);
      if (rival)
        report(
          use,
          `${classNameOf(rival.definition)}.${String(rival.method)} already handles ${type.name}. Remove one.`,
        );
    }
  }
}

/** Stores the value unless the key has one already, and returns that earlier one. */
function remember<K, V>(map: Map<K, V>, key: K, value: V): V | undefined {
  const earlier = map.get(key);
  if (earlier === undefined) map.set(key, value);
  return earlier;
}

function failureOf(attempt: () => unknown): string | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
