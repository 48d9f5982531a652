/** Keys that earlier versions of Spring Boot read, each with the key that replaces it. `*` is the rest of a key. */
const REPLACEMENTS = new Map([
  ['logging.file', 'logging.file.name'],
  ['logging.path', 'logging.file.path'],
  ['spring.redis.*', 'spring.data.redis.*'],
  ['spring.pidfile', 'spring.pid.file'],
  ['spring.main.show-banner', 'spring.main.banner-mode'],
  ['spring.main.web-environment', 'spring.main.web-application-type'],
  ['server.context-path', 'server.servlet.context-path'],
  ['server.max-http-header-size', 'server.max-http-request-header-size'],
  ['server.use-forward-headers', 'server.forward-headers-strategy'],
  ['management.port', 'management.server.port'],
  ['management.address', 'management.server.address'],
  ['management.context-path', 'management.endpoints.web.base-path'],
  ['management.health.probes.enabled', 'management.endpoint.health.probes.enabled'],
  ['management.health.status.order', 'management.endpoint.health.status.order'],
  ['management.health.status.http-mapping.*', 'management.endpoint.health.status.http-mapping.*'],
]);

/** Each retired key or prefix, with its replacement and whether it covers the keys below it. */
export function retiredKeys(): { key: string; replacement: string; isPrefix: boolean }[] {
  return Array.from(REPLACEMENTS, ([key, replacement]) => ({
    key: key.replace('.*', ''),
    replacement,
    isPrefix: key.endsWith('*'),
  }));
}

/** Whether exactly this key is retired. */
export function isRetiredKey(key: string): boolean {
  return REPLACEMENTS.has(key.replace(/^vernal\./, 'spring.').replace(/\[\d+\]$/, ''));
}
