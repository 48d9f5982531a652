/** What an environment was asked for during start-up. A setting that is almost one of these is probably misspelt. */
export class EnvironmentUsage {
  readonly keys = new Set<string>();
  /** The texts whose placeholders were resolved. */
  readonly expressions = new Set<string>();
  readonly profileExpressions = new Set<string>();
}
