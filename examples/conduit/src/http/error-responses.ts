import { Component } from '@vernal/boot';
import { ErrorResponse, ExceptionHandler, HttpError, HttpResponse, RequestValidationError } from '@vernal/starter-rest';
import { z } from 'zod';

const Errors = z.object({ errors: z.object({ body: z.array(z.string()) }) }).meta({ id: 'Errors' });

/** Conduit's clients expect 422 and a list of messages, in place of Vernal's 400 and problem document. */
@Component()
export class ErrorResponses {
  @ExceptionHandler(RequestValidationError)
  @ErrorResponse({ status: 422, schema: Errors })
  invalid({ errors }: RequestValidationError): HttpResponse {
    const messages = errors.map(({ pointer, in: part, detail }) => `${pointer.slice(2) || part}: ${detail}`);
    return new HttpResponse({ status: 422, body: { errors: { body: messages } } });
  }

  @ExceptionHandler(HttpError)
  @ErrorResponse({ schema: Errors })
  refused({ status, headers, message }: HttpError): HttpResponse {
    return new HttpResponse({ status, headers, body: { errors: { body: [message] } } });
  }
}
