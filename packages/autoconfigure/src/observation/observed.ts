import { annotation, type Annotation, type AnnotationUse, Interceptor, type MethodCall, Order } from '@vernal/boot';
import { ObservationHandler } from './observation-handler.js';
import { describeInvalidName, Observations } from './observations.js';
import type { Operation } from './operation.js';

/** The options of `@Observed`. */
export interface ObservedOptions {
  /** The name of the metric. The default is `method.observed`. */
  name?: string;
  /** The name of the span. The default is `Class.method`. */
  spanName?: string;
  /** Fixed labels besides `class` and `method`. The span gets them too. */
  labels?: Readonly<Record<string, string>>;
}

const DEFAULT_NAME = 'method.observed';

/** Times each call of a method, or of all the methods of a class, and makes a span of it. */
export const Observed: Annotation<ObservedOptions> = annotation<ObservedOptions>('Observed', {
  intercepted: true,
  check({ options }, { findBeans, findAnnotated }): string | undefined {
    if (findBeans(ObservationHandler).length === 0) {
      return 'Nothing receives what it measures. Install @vernal/starter-actuator or @vernal/starter-opentelemetry.';
    }
    const { name = DEFAULT_NAME, labels = {} } = options;
    const unknown = Object.keys(options).find((key) => !['name', 'spanName', 'labels'].includes(key));
    if (unknown !== undefined) return `It has no option "${unknown}". There are: name, spanName, labels.`;
    const reserved = ['class', 'method', 'error'].find((label) => label in labels);
    if (reserved) return `The label "${reserved}" is set for every call. Give yours another name.`;
    const first = findAnnotated(Observed).find((other) => (other.options.name ?? DEFAULT_NAME) === name);
    if (first && labelNamesOf(first.options) !== labelNamesOf(options)) {
      return `${first.definition.label} reports ${name} with other labels. Use the same label names, or another name.`;
    }
    return describeInvalidName(name, Object.keys(labels));
  },
});

function labelNamesOf({ labels = {} }: ObservedOptions): string {
  return Object.keys(labels).sort().join();
}

/** Runs `@Observed` methods as observations, outside Vernal's other interceptors. */
@Interceptor(Observed, { inject: [Observations], lazy: true })
@Order(1000)
export class ObservedInterceptor {
  readonly #operations = new WeakMap<AnnotationUse, Operation>();

  constructor(private readonly observations: Observations) {}

  intercept({ target, method, options, use, proceed }: MethodCall<ObservedOptions>): unknown {
    const operation = this.#operationOf(use);
    if (!operation.isEnabled) return proceed();
    const labels = { ...options.labels, class: target.constructor.name, method: String(method) };
    const functionName = `${labels.class}.${labels.method}`;
    const attributes = { ...options.labels, 'code.function.name': functionName };
    return operation.observe({ spanName: options.spanName ?? functionName, labels, attributes }, () => proceed());
  }

  #operationOf(use: AnnotationUse<ObservedOptions>): Operation {
    let operation = this.#operations.get(use);
    if (!operation) {
      const { name = DEFAULT_NAME, labels = {} } = use.options;
      const labelNames = ['class', 'method', ...Object.keys(labels)];
      operation = this.observations.operation({ name, description: 'Calls of @Observed methods.', labelNames });
      this.#operations.set(use, operation);
    }
    return operation;
  }
}
