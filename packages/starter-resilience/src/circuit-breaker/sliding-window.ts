/** The outcomes of the latest calls. */
export class SlidingWindow {
  /** How many calls it holds. */
  calls = 0;
  /** How many of those failed. */
  failures = 0;
  readonly #hasFailed: Uint8Array;
  #next = 0;

  constructor(size: number) {
    this.#hasFailed = new Uint8Array(size);
  }

  /** Adds an outcome, which replaces the oldest once the window is full. */
  record(hasFailed: boolean): void {
    const size = this.#hasFailed.length;
    this.failures += Number(hasFailed) - this.#hasFailed[this.#next]!;
    this.calls = Math.min(this.calls + 1, size);
    this.#hasFailed[this.#next] = Number(hasFailed);
    this.#next = (this.#next + 1) % size;
  }
}
