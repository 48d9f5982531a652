export * from '@vernal/core';
export { ApplicationArguments } from './config/application-arguments.js';
