// What Vernal's own packages need from boot. None of it is promised to users.
export * from '@vernal/core/internal';
export * from './built-in/factories.js';
