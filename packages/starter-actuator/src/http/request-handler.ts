import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { parse } from 'node:querystring';
import {
  describeError,
  type HttpRoute,
  parseJsonBody,
  type RouteResponse,
  RouteTable,
} from '@vernal/autoconfigure/web';
import { refusal } from '../endpoint/endpoint.js';
import { toResponse } from './endpoint-routes.js';

const MAX_BODY_SIZE = 64 * 1024;

/** Serves routes on Node's own server, so that the management port needs no web stack. */
export function createRequestHandler(routes: readonly HttpRoute[]): RequestListener {
  const table = new RouteTable(routes);
  return (request, response) => {
    answer(table, request, response)
      .catch((error: unknown) => {
        const { status, title, message = title } = describeError(error);
        return toResponse(refusal(status, message), request);
      })
      .then(({ status, headers, body }) => response.writeHead(status, headers).end(body as string | undefined))
      .catch(() => response.destroy());
  };
}

async function answer(
  table: RouteTable<HttpRoute>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<RouteResponse> {
  const { method = 'GET', url = '/', headers } = request;
  const found = table.find(method, url);
  if (!found) {
    const allowed = table.methodsOf(url);
    if (allowed.length === 0 || allowed.includes(method)) return toResponse(refusal(404, 'Not Found'), request);
    response.setHeader('allow', allowed.join(', '));
    return toResponse(refusal(405, 'Method Not Allowed'), request);
  }
  const query = parse(url.includes('?') ? url.slice(url.indexOf('?') + 1) : '');
  const body = method === 'GET' || method === 'HEAD' ? undefined : await readJson(request);
  const { route, params } = found;
  return route.handle({
    method,
    url,
    params,
    query,
    headers,
    body,
    raw: { request, response },
    nodeResponse: response,
  });
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  // A body that is too large is read to its end, so that the client gets the answer.
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_BODY_SIZE) chunks.push(chunk);
  }
  if (size > MAX_BODY_SIZE) throw Object.assign(new Error('The body is too large.'), { statusCode: 413 });
  if (size > 0 && !/^application\/([\w.-]+\+)?json\b/i.test(request.headers['content-type'] ?? '')) {
    throw Object.assign(new Error('The body must be JSON.'), { statusCode: 415 });
  }
  return parseJsonBody(Buffer.concat(chunks), request.headers);
}
