import type { IncomingMessage } from 'node:http';
import type { Attributes, OperationType } from '../../observation/observation-handler.js';
import type { Observation } from '../../observation/observation.js';
import type { Operation } from '../../observation/operation.js';
import type { HttpExchange, HttpRequestObserver, RequestContext } from './http-exchange.js';

/** The requests that a web stack serves, with Micrometer's name and labels. */
export const HTTP_SERVER_REQUESTS: OperationType = {
  name: 'http.server.requests',
  description: 'The time from the arrival of an HTTP request to the end of its response.',
  kind: 'server',
  labelNames: ['method', 'uri', 'status', 'outcome', 'exception'],
};

/** Over HTTP/2 a client can send any method, which must not become a label. */
const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE', 'CONNECT', 'QUERY']);
const OUTCOMES = ['UNKNOWN', 'INFORMATIONAL', 'SUCCESS', 'REDIRECTION', 'CLIENT_ERROR', 'SERVER_ERROR'];

/** Reports each request as an observation, which lasts until the response is sent or the client has left. */
export class RequestObservation implements HttpRequestObserver {
  constructor(private readonly operation: Operation) {}

  observe(exchange: HttpExchange): RequestContext | undefined {
    const { request } = exchange;
    const { needsAttributes } = this.operation;
    const method = METHODS.has(request.method!) ? request.method! : '_OTHER';
    const observation = this.operation.start({
      spanName: method === '_OTHER' ? 'HTTP' : method,
      labels: { method, uri: 'UNKNOWN', status: 'UNKNOWN', outcome: 'UNKNOWN', exception: 'none' },
      attributes: needsAttributes ? attributesOf(request, method) : undefined,
      carrier: needsAttributes ? request.headers : undefined,
    });
    exchange.onClose(() => this.#stop(observation, exchange));
    return observation.hasContext ? observation : undefined;
  }

  #stop(observation: Observation, { route, error, response }: HttpExchange): void {
    const { labels, attributes } = observation;
    // If the client left first, the status is only Node's default.
    const status = response.headersSent ? response.statusCode : undefined;
    if (status !== undefined) {
      labels.status = `${status}`;
      labels.outcome = OUTCOMES[Math.floor(status / 100)] ?? 'UNKNOWN';
    }
    if (route !== undefined) labels.uri = route;
    else if (status === 404) labels.uri = 'NOT_FOUND';
    else if (labels.outcome === 'REDIRECTION') labels.uri = 'REDIRECTION';
    observation.error = error;
    labels.exception = observation.errorName;
    observation.hasFailed = labels.outcome === 'SERVER_ERROR';

    if (this.operation.needsAttributes) {
      if (route !== undefined) observation.spanName += ` ${route}`;
      attributes['http.route'] = route;
      attributes['http.response.status_code'] = status;
      if (observation.hasFailed) attributes['error.type'] = error === undefined ? labels.status : labels.exception;
    }
    observation.stop();
  }
}

/** The query string is left out, since it may carry secrets. */
function attributesOf({ method, url = '', headers, httpVersion, socket }: IncomingMessage, known: string): Attributes {
  const [, address, port] = /^(.+?)(?::(\d+))?$/.exec(String(headers[':authority'] ?? headers.host ?? '')) ?? [];
  return {
    'http.request.method': known,
    'http.request.method_original': method === known ? undefined : method,
    'url.path': url.split('?', 1)[0],
    'url.scheme': 'encrypted' in socket ? 'https' : 'http',
    'server.address': address,
    'server.port': port === undefined ? undefined : Number(port),
    'client.address': socket.remoteAddress,
    'network.protocol.version': httpVersion === '2.0' ? '2' : httpVersion,
    'user_agent.original': headers['user-agent'],
  };
}
