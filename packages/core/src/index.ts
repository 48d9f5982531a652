import 'reflect-metadata';

export { ProblemsError, UsageError, VernalError } from './errors/vernal-error.js';
