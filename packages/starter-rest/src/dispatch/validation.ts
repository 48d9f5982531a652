import type { IncomingHttpHeaders } from 'node:http';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { RouteOptions } from '../controllers/route-options.js';
import { type FieldError, HttpError, type RequestPart, RequestValidationError } from '../http/http-error.js';
import { pathOf, pointerTo, standardOf } from '../schemas/schema.js';
import { andThen, type MaybePromise } from './maybe-promise.js';

type Result = StandardSchemaV1.Result<unknown>;
type Parts = Record<RequestPart, unknown>;

const PARTS: readonly RequestPart[] = ['params', 'query', 'headers', 'body'];
const JSON_TYPE = /^(application\/json|[^\s/;]+\/[^\s/;]+\+json)\s*(;|$)/i;

/** Checks requests against the schemas of one route. */
export class RequestValidator {
  readonly #parts: readonly { name: RequestPart; validate: (value: unknown) => MaybePromise<Result> }[];
  readonly #takesBody: boolean;
  readonly #consumes: readonly string[] | undefined;

  constructor(options: RouteOptions) {
    this.#takesBody = options.body !== undefined || options.consumes !== undefined;
    this.#consumes = options.consumes?.map((type) => type.toLowerCase());
    this.#parts = PARTS.flatMap((name) => {
      const schema = options[name];
      if (!schema) return [];
      const standard = standardOf(schema, name === 'body' ? 'body' : 'text');
      const validate = (value: unknown) =>
        name === 'query' ? validateQuery(standard, value) : standard.validate(value);
      return { name, validate };
    });
  }

  /** Replaces the request's parts by what the schemas give, or throws every wrong field at once. */
  validate(request: Parts & { headers: IncomingHttpHeaders }): MaybePromise<void> {
    if (this.#takesBody) this.#checkMediaType(request.headers);
    if (this.#parts.length === 0) return;
    const results = this.#parts.map(({ name, validate }) => validate(request[name]));
    if (!results.some((result) => 'then' in result)) return this.#apply(request, results as Result[]);
    return Promise.all(results.map(async (result) => result)).then((settled) => this.#apply(request, settled));
  }

  #apply(request: Parts, results: readonly Result[]): void {
    if (results.some(({ issues }) => issues)) {
      const errors = this.#parts.flatMap(({ name }, index) => toFieldErrors(name, results[index]!));
      throw new RequestValidationError(errors);
    }
    this.#parts.forEach(({ name }, index) => {
      request[name] = (results[index] as StandardSchemaV1.SuccessResult<unknown>).value;
    });
  }

  #checkMediaType(headers: IncomingHttpHeaders): void {
    const type = headers['content-type'] ?? '';
    const consumes = this.#consumes;
    if (consumes ? consumes.some((each) => isOfType(type, each)) : type === 'application/json' || JSON_TYPE.test(type))
      return;
    const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
    if (!hasBody) return;
    const accepted = consumes ?? ['application/json'];
    throw new HttpError(415, `The body must be ${accepted.join(' or ')}.`, {
      headers: { accept: accepted.join(', ') },
    });
  }
}

function isOfType(header: string, expected: string): boolean {
  const type = header.split(';', 1)[0]!.trim().toLowerCase();
  return expected === '*/*' || (expected.endsWith('/*') ? type.startsWith(expected.slice(0, -1)) : type === expected);
}

function toFieldErrors(part: RequestPart, { issues = [] }: Result): FieldError[] {
  return Array.from(issues, (issue) => ({ in: part, pointer: pointerTo(issue), detail: issue.message }));
}

/** A key that is sent once is text, even where the schema wants a list. So a refused value is tried again as a list. */
function validateQuery(schema: StandardSchemaV1.Props, query: unknown): MaybePromise<Result> {
  const values = query as Record<string, unknown>;
  const withLists = (keys: readonly string[]): MaybePromise<Result> =>
    schema.validate({ ...values, ...Object.fromEntries(keys.map((key) => [key, [values[key]]])) });

  return andThen(withLists([]), (first) => {
    const candidates = first.issues ? refusedKeysOf(first).filter((key) => typeof values[key] === 'string') : [];
    if (candidates.length === 0) return first;
    return andThen(withLists(candidates), (second) => {
      const stillRefused = refusedKeysOf(second);
      const lists = candidates.filter((key) => !stillRefused.includes(key));
      if (lists.length === 0) return first;
      return lists.length === candidates.length ? second : withLists(lists);
    });
  });
}

/** The keys whose value is refused as a whole, rather than one of its items. */
function refusedKeysOf({ issues = [] }: Result): string[] {
  return Array.from(issues, pathOf).flatMap((path) => (path.length === 1 ? path : []));
}
