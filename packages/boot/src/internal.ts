// What Vernal's own packages need from boot. None of it is promised to users.
export * from '@vernal/core/internal';
export { expectsChildren } from './application/builder.js';
export * from './built-in/factories.js';
export { parseProperties } from './config/formats/properties.js';
export { applicationOptionsOf } from './api/decorators/application.js';
export { ConfigFiles } from './config/files/config-files.js';
export { runAllScans } from './run/scanning.js';
export { findInstalledPackage } from './factories/packages.js';
export { dependsOnSettings } from './run/settings-problems.js';
