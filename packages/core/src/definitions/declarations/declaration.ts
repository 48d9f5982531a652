import type { ImportSelector, Importable } from '../contracts/import-selector.js';
import type { Condition } from '../conditions/condition.js';
import type { BeanOptions, SettingsReader } from '../bean-definition.js';
import type { ScanOptions } from '../contracts/scan-options.js';
import type { DependencySpec } from '../dependency.js';
import type { Class, Token } from '../../support/token.js';
import { Annotated, classMetadataOf, ensureClassMetadata } from '../../metadata/class-metadata.js';
import type { SourceOrigin } from '../../metadata/call-stack.js';
import { compiledLineageOf, type CompiledMember } from '../../metadata/compiled-class.js';

/** What decorators have recorded about a class or one of its members. */
class Declaration extends Annotated {
  /** Set by `@Component` and similar decorators on a class, and by `@Bean` on a method. */
  bean: Readonly<BeanOptions> | undefined;
  /** In source order. */
  conditions: Condition[] | undefined;
  order: number | undefined;
  /** Set by `@Lifecycle`. */
  phase: number | undefined;
  /** Set by `@Listener`; empty for every event. */
  events: readonly Class[] | undefined;
  /** By position. `undefined` is an `@Inject` with no argument. */
  parameters: Map<number, DependencySpec | undefined> | undefined;
  origin: SourceOrigin | undefined;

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

/** What decorators have recorded about a method or a field. */
export class MemberDeclaration extends Declaration {
  /** The first argument of `@Bean`. */
  beanType: Token | undefined;
  hook: 'init' | 'destroy' | undefined;
  /** Set by `@Inject` and `@Value` on a field. */
  injection: { readonly spec: DependencySpec | undefined } | undefined;
  /** The class that declares it. Standard decorators do not tell, so `mergedMetadataOf` sets it. */
  declaringClass: Class | undefined;

  constructor(
    readonly name: string | symbol,
    readonly isStatic: boolean,
    readonly isPrivate: boolean,
    readonly access: MemberAccess,
    /** The prototype or class that holds the emitted types, under legacy decorators. */
    private readonly legacyTarget?: object,
  ) {
    super();
  }

  /** Its types, if `@vernal/compiler` compiled its class. A decorator may have replaced that with a subclass. */
  get compiled(): CompiledMember | undefined {
    const { name, isStatic } = this;
    const lineage = compiledLineageOf(this.declaringClass);
    return lineage.find((each) => each.member(name, isStatic))?.member(name, isStatic);
  }

  /** One of the types that `emitDecoratorMetadata` wrote for this member. */
  emitted(key: 'design:type' | 'design:paramtypes' | 'design:returntype'): unknown {
    return this.legacyTarget && Reflect.getOwnMetadata(key, this.legacyTarget, this.name);
  }

  /** Whether the compiler emitted types for this member at all. */
  get hasEmittedTypes(): boolean {
    return this.legacyTarget !== undefined && Reflect.hasOwnMetadata('design:type', this.legacyTarget, this.name);
  }
}

/** The metadata of a class's instances, including what the class inherits. Members of superclasses come first. */
export interface MergedClassMetadata {
  readonly fields: readonly MemberDeclaration[];
  readonly beanMethods: readonly MemberDeclaration[];
  readonly listenerMethods: readonly MemberDeclaration[];
  readonly initHooks: readonly MemberDeclaration[];
  readonly destroyHooks: readonly MemberDeclaration[];
  /** Methods without `@Bean` that have a decorator which needs it. */
  readonly misplacedDecorators: readonly MemberDeclaration[];
  readonly order?: number;
  readonly phase?: number;
  readonly events?: readonly Class[];
}

/** What decorators have recorded about one class, without what it inherits. */
export class ClassDeclaration extends Declaration {
  /** The class, or what another decorator has replaced it with. Standard decorators on members do not give it. */
  type: Class | undefined;
  /** The class as it was written, if another decorator has replaced it. */
  original: Class | undefined;
  members: MemberDeclaration[] | undefined;
  imports: readonly Importable[] | undefined;
  scan: ScanOptions | undefined;
  /** Whether scanning reports the class. */
  discoverable = false;
  /** If set, scanning skips the class, and this selector decides whether an import of it takes effect. */
  deferredImportSelector: ImportSelector | undefined;
  /** Creates the instance from settings during planning, in place of the constructor. */
  readSettings: SettingsReader | undefined;
  /** The cached result of `mergedMetadataOf`. */
  mergedMetadata: MergedClassMetadata | undefined;
}

/** What decorators have recorded about exactly this class. */
export const declarationOf = classMetadataOf as (type: Class) => ClassDeclaration | undefined;

/** The declaration of a class or of its metadata object, for a decorator to change. It is created on first use. */
export function declare(key: object): ClassDeclaration {
  const declaration = ensureClassMetadata(key, createDeclaration) as ClassDeclaration;
  declaration.mergedMetadata = undefined;
  return declaration;
}

function createDeclaration(): ClassDeclaration {
  return new ClassDeclaration();
}
