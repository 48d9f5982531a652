import type { IncomingHttpHeaders } from 'node:http';
import {
  annotation,
  type Annotation,
  type AnnotationCheckContext,
  type AnnotationUse,
  Component,
  type ComponentOptions,
  type ClassAnnotation,
  composeDecorators,
  token,
} from '@vernal/boot';

/** What an operation of an endpoint is called with. */
export interface EndpointRequest {
  /** The parameters of the operation's path, decoded. */
  readonly params: Readonly<Record<string, string>>;
  /** The query. A repeated key gives a list. */
  readonly query: Readonly<Record<string, string | string[] | undefined>>;
  /** By their names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** The parsed JSON of a write. It has not been validated. */
  readonly body: unknown;
}

/** A result with a status or a content type of its own. With a `contentType` the body is text, and else it is sent as JSON. */
export class EndpointResponse {
  constructor(
    readonly status: number,
    readonly body?: unknown,
    readonly contentType?: string,
  ) {}
}

/** An answer in the shape of the web stacks' own errors. */
export function refusal(status: number, message: string): EndpointResponse {
  return new EndpointResponse(status, { statusCode: status, message });
}

/** Matches every endpoint, so that what serves them starts after them and stops before them. */
export const ANY_ENDPOINT = token<object>('Endpoint');

/** Matches a bean wherever the actuator is applied. */
export const ACTUATOR = token<object>('Actuator');

/** The annotation behind `@Endpoint`. */
export const EndpointAnnotation = annotation('Endpoint', {
  on: 'class',
  toOptions: (id: string) => ({ id }),
  check({ definition, options: { id } }, { findAnnotated, findBeans }): string | undefined {
    if (findBeans(ACTUATOR).length === 0) {
      return "Nothing serves it. List @vernal/starter-actuator in the application's dependencies, and do not exclude it.";
    }
    if (typeof id !== 'string' || !/^[a-z][a-z\d]*$/.test(id)) {
      return "Its id must hold only lower-case letters and digits, as in @Endpoint('features').";
    }
    const first = findAnnotated(EndpointAnnotation).find(({ options }) => options.id === id)!.definition;
    if (first !== definition) return `${first.label} has the id "${id}" too. Give one of them another.`;
    const operations = Object.values(OPERATIONS).flatMap(findAnnotated);
    if (operations.some((use) => use.definition === definition)) return undefined;
    return 'It has no operation. Mark a method with @ReadOperation().';
  },
}) as Annotation<{ id: string }, [id: string], 'class'>;

/** Declares a component whose operations are served below `/actuator/<id>`. It takes `@Component`'s options second. */
export function Endpoint(id: string, options: ComponentOptions = {}): ClassAnnotation {
  const provides = [...(options.provides ?? []), ANY_ENDPOINT];
  return composeDecorators(Component({ ...options, provides } as object), EndpointAnnotation(id));
}

/** A decorator that serves a method at its endpoint's path, or at one below it such as `/:name`. */
export type OperationDecorator = Annotation<{ path: string }, [path?: string], 'method'>;

function operation(name: string): OperationDecorator {
  const decorator: OperationDecorator = annotation(name, {
    on: 'method',
    repeatable: true,
    toOptions: (path: string = '') => ({ path }),
    check: (use, context) => checkOperation(use, context),
  });
  return decorator;
}

function checkOperation(
  { definition, options: { path } }: AnnotationUse<{ path: string }>,
  { findAnnotated }: AnnotationCheckContext,
): string | undefined {
  if (!findAnnotated(EndpointAnnotation).some((use) => use.definition === definition)) {
    return "Its class is no endpoint. Mark it with @Endpoint('id').";
  }
  if (typeof path === 'string' && /^(\/:?[\w.-]+)*(\/\*)?$/.test(path)) return undefined;
  return "Its path must be made of fixed segments and parameters, as in '/:name'.";
}

/** Serves a method of an endpoint for `GET`. Its result is sent as JSON, and `undefined` is 404. */
export const ReadOperation = operation('ReadOperation');
/** Serves a method for `POST`, where the endpoint's access is `unrestricted`. `undefined` is 204. */
export const WriteOperation = operation('WriteOperation');
/** Serves a method for `DELETE`, where the endpoint's access is `unrestricted`. `undefined` is 204. */
export const DeleteOperation = operation('DeleteOperation');

/** The operations by HTTP method. */
export const OPERATIONS = { GET: ReadOperation, POST: WriteOperation, DELETE: DeleteOperation };
