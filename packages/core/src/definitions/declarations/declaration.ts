import type { ImportSelector, Importable } from '../contracts/import-selector.js';
import type { Condition } from '../conditions/condition.js';
import type { BeanOptions, SettingsReader } from '../bean-definition.js';
import type { ScanOptions } from '../contracts/scan-options.js';
import type { Need } from '../dependency.js';
import type { Class, Token } from '../../support/token.js';
import type { CallStack } from '../../metadata/call-stack.js';

/** What decorators have said about a class or one of its members. */
class Declaration {
  /** Set by `@Component` and its kin on a class, and by `@Bean` on a method. */
  bean: Readonly<BeanOptions> | undefined;
  /** In source order. */
  conditions: Condition[] | undefined;
  order: number | undefined;
  /** Set by `@Lifecycle`. */
  phase: number | undefined;
  /** Set by `@Listener`; empty for every event. */
  events: readonly Class[] | undefined;
  /** By position. `undefined` stands for a bare `@Inject`. */
  parameters: Map<number, Need | undefined> | undefined;
  origin: CallStack | undefined;
  /** Facts that other packages keep here under keys of their own. */
  annotations: Map<symbol, unknown> | undefined;

  /** Keeps a fact among the {@link annotations}. */
  annotate(key: symbol, fact: unknown): void {
    (this.annotations ??= new Map()).set(key, fact);
  }

  /** Adds to the bean options, so that decorators which each give some of them can be stacked. */
  declareBean(options: BeanOptions = {}): void {
    const { bean } = this;
    const provides = bean?.provides && options.provides && [...bean.provides, ...options.provides];
    this.bean = bean ? { ...bean, ...options, ...(provides && { provides }) } : options;
  }
}

/** Reads and writes a member, private ones too. */
export interface MemberAccess {
  get(owner: object): unknown;
  set(owner: object, value: unknown): void;
}

/** What decorators have said about a method or a field. */
export class MemberDeclaration extends Declaration {
  /** The first argument of `@Bean`. */
  beanType: Token | undefined;
  hook: 'init' | 'destroy' | undefined;
  /** Set by `@Inject` and `@Value` on a field. */
  injection: { readonly need: Need | undefined } | undefined;

  constructor(
    readonly name: string | symbol,
    readonly isStatic: boolean,
    readonly isPrivate: boolean,
    readonly access: MemberAccess,
    /** Where the compiler's emitted types lie, under legacy decorators. */
    private readonly home?: object,
  ) {
    super();
  }

  /** One of the types that `emitDecoratorMetadata` wrote for this member. */
  emitted(key: 'design:type' | 'design:paramtypes' | 'design:returntype'): unknown {
    return this.home && Reflect.getOwnMetadata(key, this.home, this.name);
  }

  /** Whether the compiler emitted types for this member at all. */
  get hasEmittedTypes(): boolean {
    return this.home !== undefined && Reflect.hasOwnMetadata('design:type', this.home, this.name);
  }
}

/** What decorators say about a class's instances, with all that the class inherits. Members come superclass first. */
export interface MergedClassMetadata {
  readonly fields: readonly MemberDeclaration[];
  readonly beanMethods: readonly MemberDeclaration[];
  readonly listenerMethods: readonly MemberDeclaration[];
  readonly initHooks: readonly MemberDeclaration[];
  readonly destroyHooks: readonly MemberDeclaration[];
  /** Methods with a decorator that only means something beside `@Bean`, which they lack. */
  readonly strays: readonly MemberDeclaration[];
  readonly order?: number;
  readonly phase?: number;
  readonly events?: readonly Class[];
}

/** What decorators have said about one class, without what it inherits. */
export class ClassDeclaration extends Declaration {
  members: MemberDeclaration[] | undefined;
  imports: readonly Importable[] | undefined;
  scan: ScanOptions | undefined;
  /** Whether scanning reports the class. */
  discoverable = false;
  /** Scanning skips the class, and registering or importing it hands it to this deferred selector instead. */
  deferredImportSelector: ImportSelector | undefined;
  /** Makes the instance from settings while the plan is drawn up, in place of the constructor. */
  readSettings: SettingsReader | undefined;
  /** Kept by `traitsOf`, from the first time that it is asked. */
  traits: MergedClassMetadata | undefined;
}

// Standard decorators hand a class's members a shared metadata object only where this symbol exists.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** Keyed by the class under legacy decorators, and by its metadata object under standard ones. */
const declarations = new WeakMap<object, ClassDeclaration>();

/** What decorators have said about exactly this class. */
export function declarationOf(type: Class): ClassDeclaration | undefined {
  const direct = declarations.get(type);
  if (direct || !Object.hasOwn(type, METADATA)) return direct;
  return declarations.get(Reflect.get(type, METADATA) as object);
}

/** The declaration of a class or of its metadata object, made on first use. */
export function declare(key: object): ClassDeclaration {
  let declaration = typeof key === 'function' ? declarationOf(key as Class) : declarations.get(key);
  if (!declaration) declarations.set(key, (declaration = new ClassDeclaration()));
  declaration.traits = undefined;
  return declaration;
}
