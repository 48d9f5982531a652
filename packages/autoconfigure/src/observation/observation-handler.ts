/** Values from a small fixed set, such as a route pattern or an outcome. Each combination is a time series. */
export type Labels = Record<string, string>;

/** Values of any variety, such as a URL or an id. Traces get them, and metrics never do. */
export type Attributes = Record<string, string | number | boolean | undefined>;

/** A kind of timed work, such as an HTTP request. */
export interface OperationType {
  /** In lower case with dots, such as `http.server.requests`. */
  readonly name: string;
  /** One sentence, which becomes the help text of the metric. */
  readonly description: string;
  /** Its role in a trace. The default is `internal`. */
  readonly kind?: 'internal' | 'server' | 'client' | 'producer' | 'consumer';
  /** False for a timer that makes no sense as a span. A tracer then does not support it. */
  readonly isTraced?: boolean;
  /** The names of the labels that its observations have. */
  readonly labelNames?: readonly string[];
}

/** One counter or gauge. Those of one name must have the same label names. */
export interface Meter {
  /** In lower case with dots, and without the unit or `total`, such as `cache.gets`. */
  readonly name: string;
  /** One sentence, which becomes the help text of the metric. */
  readonly description: string;
  /** A base unit in the plural, such as `seconds` or `bytes`. */
  readonly unit?: string;
  /** What tells it from the others of its name. */
  readonly labels?: Readonly<Labels>;
}

/** One run of an operation, as a handler sees it. The work may change it until it stops. */
export interface ObservationData {
  /** What kind of work it is. */
  readonly type: OperationType;
  /** Names this run in a trace, such as `GET /notes/:id`. The default is the name of the type. */
  readonly spanName: string;
  /** For metrics. */
  readonly labels: Readonly<Labels>;
  /** For traces, by the names of OpenTelemetry's semantic conventions. */
  readonly attributes: Readonly<Attributes>;
  /** The headers of an incoming request or message, by their names in lower case. They may hold a `traceparent`. */
  readonly carrier: Readonly<Record<string, string | string[] | undefined>> | undefined;
  /** Whether the work failed. A request that gets a 4xx answer has not failed, but may have an `error`. */
  readonly hasFailed: boolean;
  /** What the work threw, if it threw. */
  readonly error: unknown;
  /** The class of `error`, which is fit for a label, or `none`. */
  readonly errorName: string;
}

/** A handler's part in one observation. */
export interface ObservationScope {
  /** Calls `work` once and synchronously, with the handler's state current, such as a span. */
  run?<T>(work: () => T): T;
  /** Is called once, when the work has ended, with its duration in seconds. */
  stop?(seconds: number): void;
}

/**
 * Receives what starters and applications report. Declare a bean of this class; several apply by `@Order`. An error that
 * it throws is logged once, and never reaches the work.
 */
export abstract class ObservationHandler {
  /** Set it if the handler reads neither `attributes` nor `spanName`, so that callers can skip computing them. */
  declare readonly ignoresAttributes?: boolean;

  /** Whether it wants the observations of this type. It is asked once, as the operation is declared. */
  abstract supports(type: OperationType): boolean;

  /** Is called as an observation starts, inside the scopes of the handlers before this one. */
  abstract start(observation: ObservationData): ObservationScope | undefined;

  /** Is called as a counter is declared. `read` gives its total so far. */
  addCounter?(meter: Meter, read: () => number): void;

  /** Is called as a gauge is declared. Returns the function that removes it. */
  addGauge?(meter: Meter, read: () => number): (() => void) | undefined;
}
