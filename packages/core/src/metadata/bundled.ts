/** Whether a bundler has folded core into the application, where files and the module cache no longer tell anything. */
export function isBundled(): boolean {
  return typeof __filename !== 'string' || !/[\\/]core[\\/]dist[\\/][^\\/]+$/.test(__filename);
}
