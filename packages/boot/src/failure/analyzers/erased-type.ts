import { ErasedTypeError, type ErasureCause, type InjectionSite } from '@vernal/core';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { escapeRegExp } from '../source/escape-regexp.js';
import { importCycleAction, importCycleThrough } from '../source/import-cycle.js';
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

/** Explains a type that did not survive compilation. The source tells apart causes that look alike at run time. */
export class ErasedTypeAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { places }: BuiltInContext): FailureAnalysis | undefined {
    if (!(error instanceof ErasedTypeError)) return undefined;
    const { site, erasure } = error;
    const { reason, location, note, action } =
      site.point === 'result' ? ofResult(erasure) : ofDependency(site, erasure, places);
    return {
      description: `The type of ${site.bean.label}'s ${site.point} is unknown: ${reason}.`,
      locations: [...locationsOf(site, places), location],
      notes: [note],
      action,
    };
  }
}

function ofResult(erasure: ErasureCause): Diagnosis {
  const reasons: Partial<Record<ErasureCause, string>> = {
    promise: 'what a promise resolves to is not emitted',
    'no-metadata': 'the method declares no return type, or the compiler emits no types',
  };
  return {
    reason: reasons[erasure] ?? 'its return type is no class',
    action: 'Name the class or token that it gives: @Bean(TheType).',
  };
}

function ofDependency(site: InjectionSite, erasure: ErasureCause, places: SourceLocationFormatter): Diagnosis {
  switch (erasure) {
    case 'no-metadata':
      return ofNoTypes(site, places);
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
      return ofMissingClass(site, erasure, places);
  }
}

/** No setting makes tsx or esbuild emit types, so there the usual advice would lead nowhere. */
function ofNoTypes({ bean, point }: InjectionSite, places: SourceLocationFormatter): Diagnosis {
  const how = point.startsWith('field') ? 'yourself: @Inject(TheType).' : 'in the decorator: { inject: [TheType] }.';
  const compiler = bean.position && typelessCompilerOf(bean.position.file, places);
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
function typelessCompilerOf(file: string, places: SourceLocationFormatter): string | undefined {
  if (!/\.[cm]?tsx?$/.test(file)) {
    return /^var __decorate(Class|Element) = /m.test(places.files.text(file) ?? '') ? 'esbuild' : undefined;
  }
  const options = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return /[\s=/\\]tsx(?![\w.-])/.test(options) ? 'tsx' : undefined;
}

/** An interface, `import type` and an import cycle all come out as `Object`, `Function` or `undefined`. */
function ofMissingClass(
  { bean, point }: InjectionSite,
  erasure: ErasureCause,
  places: SourceLocationFormatter,
): Diagnosis {
  const { file, typeName } = places.declaration(bean, point) ?? {};
  const source = (file && places.files.text(file)) ?? '';
  const name = escapeRegExp(typeName ?? '');
  const has = (pattern: string): boolean => typeName !== undefined && new RegExp(pattern).test(source);
  const useToken = `make a token with token<${typeName ?? 'TheType'}>() and put @Inject(TheToken) on it`;

  if (has(`\\binterface\\s+${name}\\b|\\btype\\s+${name}\\s*=`)) {
    return { reason: `${typeName} is only a type`, action: `Make ${typeName} an abstract class, or ${useToken}.` };
  }
  if (has(`\\bimport\\s+type\\s+(\\{[^}]*)?\\b${name}\\b|[{,]\\s*type\\s+${name}\\s*[,}]`)) {
    return {
      reason: `${typeName} is imported with \`import type\``,
      action: `If it is a class, import it without \`type\`.\nIf it is an interface, ${useToken}.`,
    };
  }
  const cycle = bean.position && importCycleThrough(bean.position.file, places);
  if (cycle ?? erasure === 'undefined') {
    const reason = `${typeName ?? 'it'} was still undefined as the file loaded`;
    return { reason, location: cycle, action: importCycleAction(typeName) };
  }
  return {
    reason: `${typeName ?? 'it'} is no class at run time, so it may be an interface, a union or a function type`,
    action: `Use a class, abstract if you like, or ${useToken}.`,
  };
}
