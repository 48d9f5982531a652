import { type LoggerLevel, Logger, type LogLevel, LogLevels } from '@vernal/boot';
import {
  Endpoint,
  type EndpointRequest,
  type EndpointResponse,
  ReadOperation,
  refusal,
  WriteOperation,
} from '../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../endpoint/exposure.js';

const LEVELS = ['OFF', 'ERROR', 'WARN', 'INFO', 'DEBUG', 'TRACE'];

/** Reads and changes log levels. */
@Endpoint('loggers', { inject: [LogLevels, Logger] })
@ConditionalOnAvailableEndpoint('loggers')
export class LoggersEndpoint {
  constructor(
    private readonly levels: LogLevels,
    private readonly logger: Logger,
  ) {}

  @ReadOperation()
  read(): object {
    const loggers = this.levels.list().map((level) => [level.name === 'root' ? 'ROOT' : level.name, describe(level)]);
    return { levels: LEVELS, loggers: Object.fromEntries(loggers) as object, groups: {} };
  }

  @ReadOperation('/:name')
  readOne({ params }: EndpointRequest): object {
    return describe(this.levels.get(params.name!));
  }

  @WriteOperation('/:name')
  write({ params, body }: EndpointRequest): EndpointResponse | undefined {
    // A misspelt field must not be taken for a missing one, which resets the level.
    const isObject = typeof body === 'object' && body !== null && !Array.isArray(body);
    if (!isObject || Object.keys(body).some((key) => key !== 'configuredLevel')) {
      return refusal(400, 'Send JSON such as {"configuredLevel":"DEBUG"}, or {} to reset the level.');
    }
    const level = (body as { configuredLevel?: unknown }).configuredLevel ?? undefined;
    if (level !== undefined && (typeof level !== 'string' || !LEVELS.includes(level.toUpperCase()))) {
      return refusal(400, `configuredLevel must be one of ${LEVELS.join(', ')}.`);
    }
    this.logger.info('Changing a log level', { name: params.name, configuredLevel: level ?? null });
    this.levels.set(params.name!, level?.toLowerCase() as LogLevel | 'off' | undefined);
    return undefined;
  }
}

function describe({ configuredLevel, effectiveLevel }: LoggerLevel): object {
  return { configuredLevel: configuredLevel?.toUpperCase() ?? null, effectiveLevel: effectiveLevel.toUpperCase() };
}
