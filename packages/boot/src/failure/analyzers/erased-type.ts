import { ErasedTypeError, type ErasureCause, type InjectionSite } from '@vernal/core';
import { findImports } from '@vernal/core/internal';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { declaresType } from '../source/declarations.js';
import { findImportCycle, importCycleAction } from '../source/import-cycle.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import type { BuiltInContext } from './built-in-context.js';
import { locationsOf } from './formatting.js';

interface Diagnosis {
  /** Completes "The type of ... is unknown:". */
  readonly reason: string;
  readonly location?: string | undefined;
  readonly note?: string;
  readonly action: string;
}

const USE_THE_COMPILER = 'Or install @vernal/compiler, which reads types from the source, and run with `vernal dev`.';

/** Explains a type that the compiler erased. It reads the source, because different causes look alike at run time. */
export class ErasedTypeAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { formatter }: BuiltInContext): FailureAnalysis | undefined {
    if (!(error instanceof ErasedTypeError)) return undefined;
    const { site, erasure } = error;
    const { reason, location, note, action } =
      error.reason === undefined ? diagnoseErased(site, erasure, formatter) : diagnoseUnresolved(site, error.reason);
    return {
      description: `The type of ${site.bean.label}'s ${site.point} is unknown: ${reason}.`,
      locations: [...locationsOf(site, formatter), location],
      notes: [note],
      action,
    };
  }
}

/** The compiler is in use, and has said what it could not follow. */
function diagnoseUnresolved({ point }: InjectionSite, reason: string): Diagnosis {
  const how =
    point === 'result'
      ? '@Bean(TheType)'
      : point.startsWith('field')
        ? '@Inject(TheType)'
        : '{ inject: [TheType] } in the decorator';
  return { reason, action: `Write the name of one class or interface as the type, or name a class or token: ${how}.` };
}

function diagnoseErased(site: InjectionSite, erasure: ErasureCause, formatter: SourceLocationFormatter): Diagnosis {
  const diagnosis = site.point === 'result' ? diagnoseResult(erasure) : diagnoseDependency(site, erasure, formatter);
  const isReadable = erasure !== 'primitive' && (erasure !== 'promise' || site.point === 'result');
  return isReadable ? { ...diagnosis, action: `${diagnosis.action}\n${USE_THE_COMPILER}` } : diagnosis;
}

function diagnoseResult(erasure: ErasureCause): Diagnosis {
  const reasons: Partial<Record<ErasureCause, string>> = {
    promise: 'what a promise resolves to is not emitted',
    'no-metadata': 'the method declares no return type, or the compiler emits no types',
  };
  return {
    reason: reasons[erasure] ?? 'its return type is no class',
    action: 'Name the class or token that it gives: @Bean(TheType).',
  };
}

function diagnoseDependency(site: InjectionSite, erasure: ErasureCause, formatter: SourceLocationFormatter): Diagnosis {
  switch (erasure) {
    case 'no-metadata':
      return diagnoseNoTypes(site, formatter);
    case 'primitive':
      return {
        reason: 'a primitive names no bean',
        action: "Put @Value('${the.key}') on it for a setting, or @Inject(TheToken) for a bean.",
      };
    case 'array':
      return { reason: 'the type of the items of an array is not emitted', action: 'Put @Inject(all(TheType)) on it.' };
    case 'promise':
      return {
        reason: 'what a promise resolves to is not emitted',
        action: 'Ask for the bean itself. An async one is awaited before it is injected.',
      };
    default:
      return diagnoseMissingClass(site, erasure, formatter);
  }
}

/** No setting makes tsx or esbuild emit types, so the advice to change tsconfig.json would not work there. */
function diagnoseNoTypes({ bean, point }: InjectionSite, formatter: SourceLocationFormatter): Diagnosis {
  const how = point.startsWith('field') ? 'yourself: @Inject(TheType).' : 'in the decorator: { inject: [TheType] }.';
  const compiler = bean.position && typelessCompilerOf(bean.position.file, formatter);
  if (compiler) {
    return {
      reason: `${compiler} emits no types, whatever tsconfig.json says`,
      action: `Name the dependencies ${how}\nOr compile with tsc or SWC, under emitDecoratorMetadata.`,
    };
  }
  return {
    reason: 'no types were emitted',
    note: 'Types are emitted only for a decorated class, and never by esbuild, by tsx or for standard decorators.',
    action: `Set experimentalDecorators and emitDecoratorMetadata in tsconfig.json,\nor name the dependencies ${how}`,
  };
}

/** tsx is known by the loader that Node was given, and esbuild by the helpers that it writes. */
function typelessCompilerOf(file: string, formatter: SourceLocationFormatter): string | undefined {
  if (!/\.[cm]?tsx?$/.test(file)) {
    return /^var __decorate(Class|Element) = /m.test(formatter.files.text(file) ?? '') ? 'esbuild' : undefined;
  }
  const options = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return /[\s=/\\]tsx(?![\w.-])/.test(options) ? 'tsx' : undefined;
}

/** An interface, `import type` and an import cycle are all emitted as `Object`, `Function` or `undefined`. */
function diagnoseMissingClass(
  { bean, point }: InjectionSite,
  erasure: ErasureCause,
  formatter: SourceLocationFormatter,
): Diagnosis {
  const { file, typeName } = formatter.findDeclaration(bean, point) ?? {};
  const tokens = file === undefined ? [] : formatter.files.tokens(file);
  const name = typeName ?? 'TheType';
  const useToken =
    `make a token with token<${name}>(), put @Inject(TheToken) on it, ` +
    'and add provides: [TheToken] to the component that implements it';

  if (typeName !== undefined && declaresType(tokens, typeName)) {
    return {
      reason: `${name} is only a type`,
      action: `Make ${name} an abstract class, and let a component extend it.\nOr ${useToken}.`,
    };
  }
  if (findImports(tokens).some(({ names }) => names.some((it) => it.isTypeOnly && it.local === typeName))) {
    return {
      reason: `${name} is imported with \`import type\``,
      action: `If it is a class, import it without \`type\`.\nIf it is an interface, ${useToken}.`,
    };
  }
  const cycle = bean.position && findImportCycle(bean.position.file, typeName, formatter);
  if (cycle ?? erasure === 'undefined') {
    const reason = `${typeName ?? 'it'} was still undefined as the file loaded`;
    return { reason, location: cycle?.location, action: importCycleAction(cycle, typeName) };
  }
  return {
    reason: `${typeName ?? 'it'} is no class at run time, so it may be an interface, a union or a function type`,
    action: `Use a class, abstract if you like, that a component is or extends.\nOr ${useToken}.`,
  };
}
