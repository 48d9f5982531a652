// What Vernal's own packages need from core. None of it is promised to users.
export { messageOf } from './errors/vernal-error.js';
export { nearest } from './errors/nearest.js';

export { Binding, type BindingObserver } from './environment/binding/binding.js';
export { invalid } from './environment/binding/conversion.js';
export { declareField, fieldsOf, type Field } from './environment/binding/fields.js';
export { oneError, readKey } from './environment/binding/read-value.js';
export { ResolvedValue } from './environment/binding/resolved-value.js';
export { sourcesOf } from './environment/environment.js';
export { locate } from './environment/errors.js';
export { MAX_DEPTH, MAX_SIZE } from './environment/limits.js';
export { checkProfileName, matchesExpression } from './environment/profiles.js';
export { isIndex, joinKey, kebabCase, relax, segmentsOf } from './environment/property-name.js';
export { propertyTypeOf, shapeOf } from './environment/property-type.js';
export { isSecretKey, MASK, maskText, maskValue, printable } from './environment/secrets.js';
export { Branch, findSetting } from './environment/sources/branch.js';
export { flatten } from './environment/sources/flatten.js';
export { VariablesPropertySource } from './environment/sources/property-source.js';
export { Setting } from './environment/sources/setting.js';
