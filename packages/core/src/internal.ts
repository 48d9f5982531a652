// What Vernal's own packages need from core. None of it is promised to users.
export { onIdle } from './async/idle.js';
export { deferred, finishesWithin, isPromise, MAX_DELAY } from './async/promises.js';
export { outcomeOf, toCondition } from './conditions/condition.js';
export { scannedClasses } from './collect/discovery.js';
export { componentDecorator } from './decorators/component.js';
export type { FieldContext } from './decorators/decorator-types.js';
export { hasMethod } from './definitions/callbacks.js';
export type { SettingsReader } from './definitions/bean-definition.js';
export { builtClassOf, defineClass } from './definitions/define.js';
export { withArticle } from './errors/article.js';
export { chain, describePosition, referTo } from './errors/bean-reference.js';
export { describePendingWork } from './errors/runtime-errors.js';
export { describeQuery, describeRequest } from './errors/wiring-errors.js';
export { isEventOf, listensTo } from './events/application-listener.js';
export { deliverInTurn } from './events/event-bus.js';
export { append, reachable, shortestPath } from './graph/paths.js';
export { stronglyConnected } from './graph/strongly-connected.js';
export { isBundled } from './metadata/bundled.js';
export { CallStack } from './metadata/call-stack.js';
export { declarationOf } from './metadata/declaration.js';
export {
  type AnyDecorator,
  defineDecorator,
  isClassDecoratorCall,
  isDecoratorCall,
  orBare,
} from './metadata/decorator.js';
export { markDiscoverable } from './metadata/discoverable.js';
export { traitsOf } from './metadata/traits.js';
export { orderOf, sortByOrder } from './ordering/order.js';
export { demandsOf } from './plan/demands.js';
export { shortlist } from './plan/selection.js';
export type { ScanResult } from './scan/harvest.js';
export { ModuleLoader } from './scan/load-module.js';
export { scanClasses, scanModules } from './scan/scanner.js';
export { describeToken, isToken, lineageOf } from './tokens/token.js';

export { messageOf } from './errors/vernal-error.js';
export { nearest } from './errors/nearest.js';

export { Binding, type BindingObserver } from './environment/binding/binding.js';
export { convert, invalid } from './environment/binding/conversion.js';
export { declaredFieldsOf, declareField, fieldsOf, prototypesOf, type Field } from './environment/binding/fields.js';
export { oneError, readKey } from './environment/binding/read-value.js';
export { ResolvedValue } from './environment/binding/resolved-value.js';
export { chosenProfilesOf, sourcesOf } from './environment/environment.js';
export { inOneLine, withOrigin } from './environment/errors.js';
export { MAX_DEPTH, MAX_SIZE, MAX_VALUES } from './environment/limits.js';
export { escapePlaceholders } from './environment/placeholder-syntax.js';
export { missingProperty } from './environment/placeholders.js';
export { checkProfileName, matchesExpression } from './environment/profiles.js';
export { isIndex, joinKey, kebabCase, prefixSpellings, relax, segmentsOf } from './environment/property-name.js';
export { propertyTypeOf, shapeOf } from './environment/property-type.js';
export { isSecretKey, MASK, maskText, maskValue, printable } from './environment/secrets.js';
export { Branch, findSetting } from './environment/sources/branch.js';
export { flatten } from './environment/sources/flatten.js';
export { VariablesPropertySource } from './environment/sources/property-source.js';
export { Setting } from './environment/sources/setting.js';
