import type { Class, Token } from '@vernal/boot';
import type { HttpRequest } from '../http/http-request.js';
import type { Schema } from '../schemas/schema.js';

/** The schemas of a route. */
export interface RouteSchemas {
  /** Validates the path's parameters. Its keys are exactly those of the path. */
  readonly params?: Schema;
  /** Validates the query. */
  readonly query?: Schema;
  /** Validates the headers, by their names in lower case. */
  readonly headers?: Schema;
  /** Validates the body. */
  readonly body?: Schema;
  /** Validates a successful result, and removes the fields that it does not have. */
  readonly response?: Schema;
}

/** A response that OpenAPI lists besides the successful one. */
export interface DocumentedResponse {
  /** When it is sent. */
  readonly description: string;
  /** Its body. For an error status, the default is a problem document. */
  readonly schema?: Schema;
}

/** What an exception handler answers. */
export interface ErrorResponseOptions {
  /** The status, if it is not the error's own. */
  readonly status?: number;
  /** The JSON body. */
  readonly schema: Schema;
}

/** The options of `@Get`, `@Post`, `@Put`, `@Patch` and `@Delete`. */
export interface RouteOptions extends RouteSchemas {
  /** The status of a successful response. The default is 200, or 204 for `undefined`. */
  readonly status?: number;
  /** The media types of the body. The default is JSON; any other needs a parser from the framework. */
  readonly consumes?: readonly string[];
  /** For OpenAPI: the media type of a response that is not JSON, such as `text/event-stream`. */
  readonly produces?: string;
  /** For OpenAPI: one line of plain text. */
  readonly summary?: string;
  /** For OpenAPI: a longer text, in Markdown. */
  readonly description?: string;
  /** For OpenAPI: the groups that list the route. The default is the controller's name. */
  readonly tags?: readonly string[];
  /** For OpenAPI: a unique name. The default is `Controller_method`. */
  readonly operationId?: string;
  /** For OpenAPI: whether clients should stop using the route. */
  readonly deprecated?: boolean;
  /** For OpenAPI: further responses by status, each as a description or with a schema. */
  readonly responses?: Readonly<Record<number, string | DocumentedResponse>>;
  /** Leaves the route out of OpenAPI. */
  readonly hidden?: boolean;
}

/** A bean that decides whether a request may reach its route. */
export interface Guard {
  /** `false` answers 403. For another status, throw an `HttpError`. It may set `request.principal`. */
  canActivate(request: HttpRequest): boolean | Promise<boolean>;
}

/** A guard that applies to every controller. Declare a bean of this class; several apply by `@Order`. */
export abstract class GlobalGuard implements Guard {
  /** `false` answers 403. For another status, throw an `HttpError`. It may set `request.principal`. */
  abstract canActivate(request: HttpRequest): boolean | Promise<boolean>;
}

/** A guard's class, token or bean name. */
export type GuardKey = Token<Guard> | string;

/** A class of errors. */
export type ErrorClass<E = unknown> = Class<E>;

/** An OpenAPI Security Scheme Object, such as `{ type: 'http', scheme: 'bearer' }`. */
export interface SecuritySchemeObject {
  readonly type: 'apiKey' | 'http' | 'mutualTLS' | 'oauth2' | 'openIdConnect';
  readonly [field: string]: unknown;
}

/** How a guard uses its security scheme. */
export interface SecuritySchemeOptions {
  /** The scheme's name in the document. The default is the guard's. Guards may share one. */
  readonly name?: string;
  /** Whether the guard also lets requests without credentials pass. */
  readonly optional?: boolean;
  /** The scopes or roles that it demands. */
  readonly scopes?: readonly string[];
}
