/** The options of the compiler's plugins. */
export interface PluginOptions {
  /** The file to read in place of each source's nearest `tsconfig.json`. */
  readonly tsconfig?: string;
}
