/** Whether core is part of an application's bundle. File paths and the module cache then do not identify modules. */
export function isBundled(): boolean {
  return typeof __filename !== 'string' || !/[\\/]core[\\/]dist[\\/][^\\/]+$/.test(__filename);
}
