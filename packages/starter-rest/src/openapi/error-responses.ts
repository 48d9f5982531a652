import type { BeanDefinition, BeanFactory } from '@vernal/boot';
import { ErrorResponse, ExceptionHandlerAnnotation } from '../controllers/annotations.js';
import { findControllers } from '../controllers/controller-model.js';
import type { ErrorClass, ErrorResponseOptions } from '../controllers/route-options.js';
import { HttpError, RequestValidationError } from '../http/http-error.js';

/** What the exception handlers of one controller say that they answer. `undefined` is a problem document. */
export interface ErrorResponses {
  readonly invalid: ErrorResponseOptions | undefined;
  /** For any other `HttpError`. */
  readonly other: ErrorResponseOptions | undefined;
  /** For the application's own errors, where the handler names a status. */
  readonly own: readonly ErrorResponseOptions[];
}

/** Gives the error responses of a controller. The handler that applies is chosen as it is for a request. */
export function findErrorResponses(beanFactory: BeanFactory): (controller: BeanDefinition) => ErrorResponses {
  const controllers = findControllers(beanFactory);
  const descriptions = beanFactory.findAnnotated(ErrorResponse);
  const all = beanFactory.findAnnotated(ExceptionHandlerAnnotation).map(({ definition, method, options }) => ({
    definition,
    types: options.types,
    response: descriptions.find((each) => each.definition === definition && each.method === method)?.options,
  }));
  const builtIn: ErrorClass[] = [RequestValidationError, HttpError, Error];

  return (controller) => {
    const handlers = [
      ...all.filter(({ definition }) => definition === controller),
      ...all.filter(({ definition }) => !controllers.has(definition)),
    ];
    const nearest = (types: ErrorClass[]) =>
      types.flatMap((type) => handlers.filter((handler) => handler.types.includes(type)))[0]?.response;
    const own = handlers.filter(({ types }) => types.some((type) => !builtIn.includes(type)));
    return {
      invalid: nearest(builtIn),
      other: nearest(builtIn.slice(1)),
      own: own.flatMap(({ response }) => (response?.status === undefined ? [] : response)),
    };
  };
}
