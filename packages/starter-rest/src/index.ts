// Controllers
export { ErrorResponse, SecurityScheme, SkipGlobalGuards, UseGuards } from './controllers/annotations.js';
export { Controller, Delete, ExceptionHandler, Get, Patch, Post, Put } from './controllers/decorators.js';
export type {
  ControllerDecorator,
  HandlerAnnotation,
  RouteAnnotation,
  RouteDecorator,
} from './controllers/decorators.js';
export { GlobalGuard } from './controllers/route-options.js';
export type {
  DocumentedResponse,
  ErrorResponseOptions,
  Guard,
  RouteOptions,
  SecuritySchemeObject,
  SecuritySchemeOptions,
} from './controllers/route-options.js';
export type { Schema, SchemaInput, SchemaOutput } from './schemas/schema.js';

// Requests, responses and errors
export { HttpError, RequestValidationError } from './http/http-error.js';
export type { FieldError, HttpErrorOptions, HttpHeaders, RequestPart } from './http/http-error.js';
export type { HttpRequest } from './http/http-request.js';
export { HttpResponse, type HttpResponseInit, type ServerSentEvent } from './http/http-response.js';

// The starter
export { type OpenApiDocument, OpenApiGenerator } from './openapi/document.js';
export { RestAutoConfiguration } from './rest-auto-configuration.js';
export { type CorsProperties, type OpenApiProperties, RestProperties } from './rest-properties.js';
