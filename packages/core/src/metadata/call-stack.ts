import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourcePosition } from '../support/diagnostics/source-position.js';
import { fileOfScript } from './build.js';

/** One call in a stack trace. */
export interface Frame {
  readonly name: string;
  readonly file: string;
  /** To answer, V8 parses the frame's function again and finds every line break of its file. */
  readonly locate: () => SourcePosition;
}

/** The parts of a V8 call site that give its place in a file. */
type Place = Pick<NodeJS.CallSite, 'getLineNumber' | 'getColumnNumber'>;

/** Enough to get past an application's own decorator function, `Reflect.decorate` and the compiler's helper. */
const DEPTH = 9;
/** The functions that compilers write into a file to apply its decorators. A bundler may add a number to the name. */
const HELPER_NAME = /^_+(ts_|es)?decorate(Class|Element)?\$?\d*$|^_*apply_?(class|member)?dec/i;
const HELPER_FILE = /[\\/](reflect-metadata|tslib|@swc[\\/+]helpers|@oxc-project|@babel)[\\/@+]/;

type AnyFunction = (...args: never[]) => unknown;

/** The outermost running function that {@link decoratorWrapper} made. */
let activeWrapper: AnyFunction | undefined;

/** Marks a function that applies other decorators, so that they record the position of its caller as their own. */
export function decoratorWrapper<A extends unknown[], R>(apply: (...args: A) => R): (...args: A) => R {
  return function wrapper(...args) {
    const outer = activeWrapper;
    activeWrapper ??= wrapper as AnyFunction;
    try {
      return apply(...args);
    } finally {
      activeWrapper = outer;
    }
  };
}

/** Where a class or a member is declared. */
export interface SourceOrigin {
  readonly position: SourcePosition | undefined;
  /** The file of `position`. It is much cheaper to find than the line. */
  readonly file: string | undefined;
  /** Whether a function declares it, such as a mixin, rather than its file as it loads. */
  readonly isInsideFunction: boolean;
}

/** The frame from which a running function was called. */
export function frameOfCaller(callee: AnyFunction): Frame | undefined {
  return framesOf(capture(callee, 1))[0];
}

function capture(boundary: AnyFunction, depth: number): { stack?: unknown } {
  const trace = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(trace, boundary);
  Error.stackTraceLimit = limit;
  return trace;
}

/** Where a decorator was applied. Capturing is cheap; the frames are only read when a position is asked for. */
export class CallStack implements SourceOrigin {
  #trace: { stack?: unknown } | Frame[];

  /** Captures the frames below `boundary`, which must be running. */
  constructor(boundary: AnyFunction) {
    this.#trace = capture(activeWrapper ?? boundary, DEPTH);
  }

  /** The statement that declares the decorated class or member. */
  get position(): SourcePosition | undefined {
    return this.#frames[0]?.locate();
  }

  get file(): string | undefined {
    return this.#frames[0]?.file;
  }

  /** Whether that statement ran inside a named function, such as a mixin, rather than as its file loaded. */
  get isInsideFunction(): boolean {
    const frames = this.#frames;
    const end = frames.findIndex(({ file }) => file !== frames[0]?.file);
    return frames.slice(0, end < 0 ? undefined : end).some(({ name }) => /^[\w$]+$/.test(name));
  }

  get #frames(): Frame[] {
    if (!Array.isArray(this.#trace)) {
      const frames = framesOf(this.#trace);
      this.#trace = frames.slice(Math.min(frames.findLastIndex(isHelper) + 1, frames.length - 1));
    }
    return this.#trace;
  }
}

function isHelper({ name, file }: Frame): boolean {
  return HELPER_NAME.test(name) || HELPER_FILE.test(file);
}

function framesOf(trace: { stack?: unknown }): Frame[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const prepare = Error.prepareStackTrace;
  Error.prepareStackTrace = (_, sites) => sites;
  const stack = trace.stack as NodeJS.CallSite[] | string | undefined;
  Error.prepareStackTrace = prepare;
  return typeof stack === 'string' ? stack.split('\n').flatMap(parseFrame) : (stack ?? []).flatMap(readFrame);
}

function readFrame(site: NodeJS.CallSite): Frame[] {
  return frame(site.getFunctionName(), site.getFileName(), site);
}

/** For engines that convert a trace to text when they capture it. */
function parseFrame(text: string): Frame[] {
  const [, name, file, line, column] = /^\s*at (?:(?:\S*\.)?(\S*).*? \()?(.+):(\d+):(\d+)\)?$/.exec(text) ?? [];
  return frame(name, file, { getLineNumber: () => Number(line), getColumnNumber: () => Number(column) });
}

function frame(name: string | null | undefined, file: string | null | undefined, place: Place): Frame[] {
  const path = file?.startsWith('file:') ? fileURLToPath(file) : file && fileOfScript(file);
  // A runtime's own frames, such as `node:internal/...` and `bun:wrap`, name no file on disk.
  if (!path || !isAbsolute(path)) return [];
  const locate = (): SourcePosition => ({
    file: path,
    line: place.getLineNumber() ?? 1,
    column: place.getColumnNumber() ?? 1,
  });
  return [{ name: name ?? '', file: path, locate }];
}
