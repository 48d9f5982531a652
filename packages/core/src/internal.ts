// What Vernal's own packages need from core. None of it is promised to users.
export { onIdle } from './support/async/idle.js';
export { deferred, finishesWithin, isCausedByAbort, isPromise, MAX_DELAY } from './support/async/promises.js';
export { StallDetector, type StallLimits, type StallPolicy } from './support/async/stall-detector.js';
export { getBeansAsync, trackWithGracePeriod } from './context/application-context.js';
export { outcomeOf, toCondition } from './definitions/conditions/condition.js';
export { scannedClasses } from './collect/configuration-class-parser.js';
export type { LateContextOptions } from './context/context-options.js';
export { componentDecorator } from './decorators/component.js';
export { hasMethod } from './definitions/callbacks.js';
export { builtClassOf, defineClass } from './definitions/define.js';
export { chain, referTo } from './definitions/errors/bean-reference.js';
export { describePendingWork } from './definitions/errors/runtime-errors.js';
export { describeQuery, describeRequest } from './definitions/errors/wiring-errors.js';
export { listensTo } from './definitions/contracts/application-listener.js';
export { deliverInTurn } from './context/events/event-bus.js';
export { append, reachable, shortestPath } from './support/graph/paths.js';
export { createStartupWarnings } from './support/diagnostics/startup-warnings.js';
export { currentBuild, fileOfScript } from './metadata/build.js';
export { InterfaceToken } from './metadata/compiled-type.js';
export type { InternalImportContext } from './definitions/contracts/import-selector.js';
export { requireBean } from './definitions/declarations/requires-bean.js';
export { hasMinifiedName, isBundled } from './metadata/bundled.js';
export { declarationOf } from './definitions/declarations/declaration.js';
export {
  defineDecorator,
  isClassDecoratorCall,
  isDecoratorCall,
  withOptionalParentheses,
} from './definitions/declarations/decorator.js';
export { discoverableClasses, markDiscoverable } from './definitions/declarations/discoverable.js';
export { mergedMetadataOf } from './definitions/declarations/merged-metadata.js';
export { sortByOrder } from './definitions/order.js';
export { dependencyDescriptorsOf } from './plan/dependency-descriptors.js';
export type { ScanResult } from './scan/scan-result-collector.js';
export { findEntryFile } from './scan/entry-file.js';
export { createFilter } from './scan/filters.js';
export { ModuleLoader } from './scan/module-loader.js';
export { scanClasses, scanFrom, scanModules } from './scan/scanner.js';
export { candidateFilesOf, findImports, type SourceImport } from './support/source/imports.js';
export {
  allTokenLists,
  angleBracketChange,
  type SourceToken,
  splitAtCommas,
  tokenize,
} from './support/source/tokenizer.js';
export { describeToken, isClassSyntax, isToken } from './support/token.js';

export { messageOf } from './support/errors/vernal-error.js';
export { nearest } from './support/errors/nearest.js';

export { Binding } from './environment/binding/binding.js';
export { convert, invalid } from './environment/binding/conversion.js';
export { declaredFieldsOf, declareField, fieldsOf, prototypesOf, type Field } from './environment/binding/fields.js';
export { type AlteredMapKey, mapEntries } from './environment/binding/map-entries.js';
export { oneError } from './environment/binding/read-value.js';
export { ResolvedValue } from './environment/binding/resolved-value.js';
export { chosenProfilesOf, noteRequestedKey, recordUsage, sourcesOf } from './environment/environment.js';
export { inOneLine, withOrigin } from './environment/errors.js';
export { MAX_DEPTH, MAX_SIZE, MAX_VALUES } from './environment/limits.js';
export { escapePlaceholders } from './environment/placeholder-syntax.js';
export { missingProperty } from './environment/placeholders.js';
export { checkProfileName, matchesExpression } from './environment/profiles.js';
export { isIndex, joinKey, kebabCase, prefixSpellings, relax, segmentsOf } from './environment/property-name.js';
export { shapeOf } from './environment/property-type.js';
export { isSecretKey, MASK, maskText, maskValue, printable } from './environment/secrets.js';
export { PropertyPathView, findSetting } from './environment/sources/property-path-view.js';
export { flatten } from './environment/sources/flatten.js';
export { VariablesPropertySource } from './environment/sources/property-source.js';
export { Setting } from './environment/sources/setting.js';
export { EnvironmentUsage } from './environment/usage.js';
export { matchesQuery, queryFor } from './plan/selection.js';
