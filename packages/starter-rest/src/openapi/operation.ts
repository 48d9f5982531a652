import type { StartupWarnings } from '@vernal/boot';
import { classNameOf, type ControllerRoute } from '../controllers/controller-model.js';
import { parametersOf } from '../controllers/paths.js';
import type { ErrorResponseOptions } from '../controllers/route-options.js';
import { statusText } from '../http/http-error.js';
import { describeSchema, type Direction, type JsonSchema } from '../schemas/json-schema.js';
import { type Schema, standardOf } from '../schemas/schema.js';
import type { ComponentSchemas } from './component-schemas.js';
import type { ErrorResponses } from './error-responses.js';
import type { RouteSecurity } from './security.js';

/** OpenAPI has no wildcard, so a path's last `*` is shown as a parameter of this name. */
export const WILDCARD_NAME = 'wildcard';

const text = { type: 'string' };

const PROBLEM: JsonSchema = {
  type: 'object',
  description: 'An RFC 9457 problem document.',
  properties: {
    type: { ...text, format: 'uri-reference' },
    title: text,
    status: { type: 'integer' },
    detail: text,
    instance: { ...text, format: 'uri-reference' },
    errors: {
      type: 'array',
      description: 'The wrong fields of a request that is not valid.',
      items: {
        type: 'object',
        properties: { in: { enum: ['params', 'query', 'headers', 'body'] }, pointer: text, detail: text },
        required: ['in', 'pointer', 'detail'],
      },
    },
  },
  required: ['type', 'title', 'status'],
};

/** Describes one route as an OpenAPI operation. */
export class OperationBuilder {
  constructor(
    private readonly route: ControllerRoute,
    private readonly operationId: string,
    private readonly security: RouteSecurity,
    private readonly components: ComponentSchemas,
    private readonly warnings: StartupWarnings,
  ) {}

  /** The successful response, those that validation and guards can give, and those that the route lists. */
  responses({ invalid, other, own: handled }: ErrorResponses): Record<string, object> {
    const { method, options } = this.route;
    const { params, query, headers, body, response, produces, status = 200 } = options;
    const schema = response && this.#describe(response, 'output', 'response');
    const content = schema || produces ? { [produces ?? 'application/json']: { schema } } : undefined;
    const responses: Record<string, object> = { [status]: { description: statusText(status), content } };
    // Without a schema nothing tells whether the method returns a value.
    if (!content && options.status === undefined && method !== 'GET') responses[204] = { description: statusText(204) };

    if (params ?? query ?? headers ?? body) {
      responses[invalid?.status ?? 400] = this.#error('The request is not valid.', invalid);
    }
    if (this.security.requirements) responses[401] = this.#error(statusText(401), other);
    if (this.security.isGuarded) responses[403] = this.#error(statusText(403), other);
    for (const each of handled) responses[each.status!] ??= this.#error(statusText(each.status!), each);
    for (const [code, given] of Object.entries(options.responses ?? {})) {
      const { description, schema } = typeof given === 'string' ? { description: given, schema: undefined } : given;
      const own = schema && { 'application/json': { schema: this.#describe(schema, 'output', `response ${code}`) } };
      const handler = handled.find((each) => each.status === Number(code)) ?? other;
      if (!own && Number(code) >= 400) responses[code] = this.#error(description, handler);
      else responses[code] = { ...responses[code], description, ...(own && { content: own }) };
    }
    return { ...responses, default: this.#error('Any other error.', other) };
  }

  /** All but the responses. `documentedPath` has the same shape as the route's, and its names for the parameters. */
  request(documentedPath: string): object {
    const { options, use } = this.route;
    const { summary, description, deprecated, tags = [classNameOf(use.definition)] } = options;
    const parameters = [
      ...this.#pathParameters(documentedPath),
      ...this.#parameters('query', 'query'),
      ...this.#parameters('headers', 'header'),
    ];
    return {
      tags,
      summary,
      description,
      operationId: this.operationId,
      deprecated,
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody: this.#requestBody(),
      security: this.security.requirements,
    };
  }

  #pathParameters(documentedPath: string): object[] {
    const described = this.#parameters('params', 'path');
    const names = parametersOf(documentedPath).map((name) => (name === '*' ? WILDCARD_NAME : name));
    return parametersOf(this.route.path).map((own, index) => ({
      schema: text,
      ...described.find(({ name }) => name === own),
      name: names[index],
      in: 'path',
      required: true,
    }));
  }

  #parameters(part: 'params' | 'query' | 'headers', place: string): (JsonSchema & { name: string })[] {
    const schema = this.route.options[part];
    if (!schema) return [];
    const object = this.components.dereference(this.#describe(schema, 'input', part));
    const { properties, required = [] } = object as { properties?: Record<string, JsonSchema>; required?: string[] };
    if (!properties && Object.keys(object).length > 0) this.#warn(part, 'it is not an object with fixed keys');
    return Object.entries(properties ?? {}).map(([name, property]) => {
      if (this.components.dereference(property).type === 'object') {
        this.#warn(
          part,
          `"${name}" is an object, but the request holds text. Give each of its fields a key of its own`,
        );
      }
      return {
        name,
        in: place,
        description: property.description,
        required: required.includes(name),
        schema: property,
      };
    });
  }

  #requestBody(): object | undefined {
    const { body, consumes } = this.route.options;
    if (!body && !consumes) return undefined;
    const schema = body && this.#describe(body, 'input', 'body');
    const content = Object.fromEntries((consumes ?? ['application/json']).map((type) => [type, { schema }]));
    return { required: !body || !acceptsUndefined(body), content };
  }

  #error(description: string, handler: ErrorResponseOptions | undefined): object {
    if (handler) {
      return {
        description,
        content: { 'application/json': { schema: this.#describe(handler.schema, 'output', 'error') } },
      };
    }
    const schema = this.components.add({ $ref: '#/$defs/Problem', $defs: { Problem: PROBLEM } }, 'output', 'Problem');
    return { description, content: { 'application/problem+json': { schema } } };
  }

  #describe(schema: Schema, direction: Direction, part: string): JsonSchema {
    const { jsonSchema, problem } = describeSchema(schema, direction);
    if (problem) this.#warn(part, problem);
    return this.components.add(jsonSchema, direction, `${this.operationId}_${part}`);
  }

  #warn(part: string, problem: string): void {
    const { name, use } = this.route;
    this.warnings.add({
      code: 'UNDESCRIBED_SCHEMA',
      message: `OpenAPI cannot fully describe the ${part} schema of ${name}: ${problem.split('\n', 1)[0]!.replace(/\.$/, '')}.`,
      fix: 'Use types that JSON has, end a transform with a schema of its result, and wrap a valibot schema in toStandardJsonSchema.',
      position: use.position,
      label: name,
    });
  }
}

/** A schema that answers only later, or that throws, is taken to need a body. */
function acceptsUndefined(schema: Schema): boolean {
  try {
    const result = standardOf(schema, 'body').validate(undefined);
    if ('then' in result) result.catch(() => {});
    return !('then' in result) && !result.issues;
  } catch {
    return false;
  }
}
