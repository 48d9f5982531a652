export { HttpServerCustomizer, ServerProperties } from '@vernal/autoconfigure/web';
export type { Express, NextFunction, Request, RequestHandler, Response, Router } from 'express';
export { ExpressAutoConfiguration, ExpressWebStack } from './express-auto-configuration.js';
export { ExpressApp, ExpressCustomizer, ExpressMiddleware, Routes } from './tokens.js';
