/** Where a value was written. Its string form is what messages print, such as `config/application.yml:7:14`. */
export class Origin {
  /** The name of the property source. */
  declare readonly source: string;
  /** The file, relative to the working directory if it lies below it. */
  declare readonly file?: string;
  /** Counted from 1. */
  declare readonly line?: number;
  /** Of the value's first character, counted from 1. */
  declare readonly column?: number;
  /** The name of the environment variable. */
  declare readonly variable?: string;
  /** The command-line option, without its value: `--server.port`. */
  declare readonly argument?: string;
  /** The option was given with no equals sign. */
  declare readonly bare?: boolean;

  constructor(facts: Omit<Origin, 'toString'>) {
    Object.assign(this, facts);
  }

  toString(): string {
    if (this.file !== undefined) return [this.file, this.line, this.column].filter(Boolean).join(':');
    if (this.variable !== undefined) return `environment variable ${this.variable}`;
    if (this.argument !== undefined) return `command-line argument ${this.argument}`;
    return `property source "${this.source}"`;
  }
}
