import type { Attributes, Observation, Operation, OperationType } from '@vernal/autoconfigure';
import type { PoolClient } from 'pg';

/** The statements that are sent on a pool's connections. */
export const QUERIES: OperationType = {
  name: 'db.queries',
  description: 'The time from sending an SQL statement to its result.',
  kind: 'client',
  labelNames: ['pool', 'operation'],
};

type Callback = (...args: unknown[]) => unknown;

/** The first argument of the driver's `query`, if it is no string: a query's options, or a cursor. */
interface QueryObject {
  text?: unknown;
  cursor?: { text?: unknown };
  callback?: unknown;
  submit?: unknown;
  handleReadyForQuery?: Callback;
  handleError?: Callback;
}

const MAX_TEXT_LENGTH = 2000;
const KEYWORD =
  /^(?:\s|\(|--.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(SELECT|INSERT|UPDATE|DELETE|MERGE|WITH|BEGIN|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|CALL|COPY|SET|CREATE|ALTER|DROP|TRUNCATE)\b/i;
/** Comments, names and parameters are matched too, so that a quote or a digit in them starts no literal. */
const TOKEN =
  /(?<kept>--.*|\/\*[^]*?(?:\*\/|$)|"[^"]*"|\$\d+|(?!e')[a-z_\u0080-\uffff][\w$\u0080-\uffff]*)|e'(?:[^'\\]|\\[^]?|'')*(?:'|$)|'(?:[^']|'')*(?:'|$)|(?<tag>\$[^\s$']*\$)[^]*?(?:\k<tag>|$)|\d[\w.]*/gi;

const observedClients = new WeakSet<PoolClient>();

/** Reports each query of a connection, in every form that the driver takes. A second call does nothing. */
export function observeQueries(client: PoolClient, pool: string, queries: Operation): void {
  if (observedClients.has(client)) return;
  observedClients.add(client);
  const send = client.query.bind(client) as Callback;

  function query(...args: unknown[]): unknown {
    const config = Object(args[0]) as QueryObject;
    const sql = [args[0], config.text, config.cursor?.text].find((it) => typeof it === 'string') ?? '';
    const text = sql.slice(0, MAX_TEXT_LENGTH);
    const operation = KEYWORD.exec(text)?.[1]!.toUpperCase();
    const options = {
      spanName: operation ?? 'postgresql',
      labels: { pool, operation: operation ?? 'OTHER' },
      attributes: queries.needsAttributes ? attributesOf(client, operation, text) : undefined,
    };
    const observation = queries.start(options);
    try {
      return sendAndStop(send, args, (error) => stop(observation, error));
    } catch (error) {
      stop(observation, error);
      throw error;
    }
  }
  Object.assign(client, { query });
}

function sendAndStop(send: Callback, args: unknown[], stop: (error?: unknown) => void): unknown {
  const config = Object(args[0]) as QueryObject;
  const stopBefore = (callback: Callback | undefined, hasError = true): Callback =>
    function (this: unknown, ...results) {
      stop(hasError ? results[0] : undefined);
      return callback?.apply(this, results);
    };

  if (typeof config.submit === 'function') {
    config.handleError = stopBefore(config.handleError);
    config.handleReadyForQuery = stopBefore(config.handleReadyForQuery, false);
    return send(...args);
  }
  const index = args.findLastIndex((argument) => typeof argument === 'function');
  if (index > 0) return send(...args.with(index, stopBefore(args[index] as Callback)));
  if (typeof config.callback === 'function') {
    return send({ ...config, callback: stopBefore(config.callback as Callback) }, args[1]);
  }
  return (send(...args) as Promise<unknown>).then(
    (result) => (stop(), result),
    (error: Error) => (stop(error), Promise.reject(error)),
  );
}

function stop(observation: Observation, error: unknown): void {
  if (error) {
    const { code, severity } = error as { code?: string; severity?: string };
    if (severity) Object.assign(observation.attributes, { 'db.response.status_code': code, 'error.type': code });
    observation.fail(error);
  }
  observation.stop();
}

/** Literals are replaced by `?` and parameters are left out, since both may hold secrets. */
function attributesOf({ database, host, port }: PoolClient, operation: string | undefined, text: string): Attributes {
  return {
    'db.system.name': 'postgresql',
    'db.namespace': database,
    'db.operation.name': operation,
    'db.query.text': text.replace(TOKEN, (_, kept?: string) => kept ?? '?'),
    'server.address': host,
    'server.port': port,
  };
}
