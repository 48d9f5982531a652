import type { SourcePosition } from '../support/diagnostics/source-position.js';
import { type Class, lineageOf } from '../support/token.js';
import { type Frame, frameOfCaller, type SourceOrigin } from './call-stack.js';
import type { CompiledType } from './compiled-type.js';

/** The types of a decorated method, or of a field. */
export interface CompiledMember {
  /** The field's type, or the method's result. */
  readonly type: CompiledType;
  readonly parameters?: readonly CompiledType[];
  /** What the result extends and implements. */
  readonly supertypes?: readonly CompiledType[];
}

/** What `@vernal/compiler` writes into a class. Types lie behind functions, so that an import cycle has ended first. */
interface ClassRecord {
  readonly parameters?: () => readonly CompiledType[];
  readonly supertypes?: () => readonly CompiledType[];
  readonly members?: Readonly<Record<string | symbol, () => CompiledMember>>;
  /** Calls its argument from the line that declares the class. Only a decorated class has it. */
  readonly locate?: (capture: () => void) => unknown;
  readonly isNested?: boolean;
  readonly importFile?: (file: string) => Promise<unknown>;
  readonly sourcePath?: string;
}

/** The static method that gives the record. */
const RECORD_METHOD = 'vernal:types:1';

const NONE: readonly never[] = [];

/** What the compiler has recorded about one class, without what it inherits. */
export class CompiledClass implements SourceOrigin {
  #parameters: readonly CompiledType[] | undefined;
  #supertypes: readonly CompiledType[] | undefined;
  #members: Map<string | symbol, CompiledMember> | undefined;
  #frame: Frame | undefined;

  constructor(readonly record: ClassRecord) {}

  /** The types of the constructor's parameters, if the class has a constructor of its own. */
  get parameters(): readonly CompiledType[] | undefined {
    return (this.#parameters ??= this.record.parameters?.());
  }

  /** The interfaces and abstract classes that it implements. */
  get supertypes(): readonly CompiledType[] {
    return (this.#supertypes ??= this.record.supertypes?.() ?? NONE);
  }

  /** The members of its instances that are no methods, with their types. */
  get fields(): [name: string, type: CompiledType][] {
    return Object.keys(this.record.members ?? {}).flatMap((name) => {
      const member = /^(static |#)/.test(name) ? undefined : this.member(name)!;
      return member && !member.parameters ? [[name, member.type]] : [];
    });
  }

  get position(): SourcePosition | undefined {
    return this.#declaringFrame?.locate();
  }

  get file(): string | undefined {
    return this.#declaringFrame?.file;
  }

  /** No stack is captured until this is asked for. */
  get #declaringFrame(): Frame | undefined {
    const capture = (): void => void (this.#frame = frameOfCaller(capture));
    if (!this.#frame) this.record.locate?.(capture);
    return this.#frame;
  }

  get isInsideFunction(): boolean {
    return this.record.isNested ?? false;
  }

  /** The types of a member. */
  member(name: string | symbol, isStatic = false): CompiledMember | undefined {
    const key = isStatic ? `static ${String(name)}` : name;
    const { members } = this.record;
    if (!members || !Object.hasOwn(members, key)) return undefined;
    this.#members ??= new Map();
    if (!this.#members.has(key)) this.#members.set(key, members[key]!());
    return this.#members.get(key);
  }
}

const compiledClasses = new WeakMap<Class, CompiledClass>();

/** What the compiler has recorded about exactly this class. */
export function compiledClassOf(type: Class): CompiledClass | undefined {
  if (!Object.hasOwn(type, RECORD_METHOD)) return undefined;
  let compiled = compiledClasses.get(type);
  if (!compiled) {
    const read = Reflect.get(type, RECORD_METHOD) as () => ClassRecord;
    compiledClasses.set(type, (compiled = new CompiledClass(read())));
  }
  return compiled;
}

/** The same for a class and each that it extends, nearest first. */
export function compiledLineageOf(type: Class | undefined): readonly CompiledClass[] {
  return type && RECORD_METHOD in type
    ? lineageOf(type)
        .map(compiledClassOf)
        .filter((each) => each !== undefined)
    : NONE;
}

/** Where a decorated class is declared, if the compiler can tell without a stack trace. */
export function compiledOriginOf(type: Class): SourceOrigin | undefined {
  const compiled = compiledClassOf(type);
  return compiled?.record.locate && compiled;
}
