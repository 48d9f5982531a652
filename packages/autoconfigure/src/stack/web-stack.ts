/**
 * A kind of web server that an application can run on. A starter lists a class that implements this under the
 * factories key `WebStack`, and puts `@ConditionalOnWebApplication(name)` on its auto-configuration.
 */
export interface WebStack {
  /** What `vernal.main.web-application-type` calls it, such as `fastify`. */
  readonly name: string;
}
