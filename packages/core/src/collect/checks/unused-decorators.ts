import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { type ClassDeclaration, declarationOf } from '../../definitions/declarations/declaration.js';
import { discoverableClasses } from '../../definitions/declarations/discoverable.js';
import { type BeanRequirement, beanRequirements } from '../../definitions/declarations/requires-bean.js';
import { declaredClassOf } from '../../definitions/define.js';
import { InvalidDefinitionError } from '../../definitions/errors/wiring-errors.js';
import { mayImport, readSource } from '../../metadata/source-files.js';
import type { ScannedFile } from '../../scan/scan-result-collector.js';
import type { StartupWarning, StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { type Class, lineageOf, superclassOf } from '../../support/token.js';

/**
 * Finds decorators in scanned files that have no effect, because their class is not a bean. It gives an error for each
 * annotation, and warns of the others. `allDefinitions` gives every definition that the context knows, switched off or
 * not. It is called only if there is such a class to check.
 */
export function checkForUnusedDecorators(
  scannedFiles: ReadonlyMap<string, ScannedFile>,
  allDefinitions: () => readonly BeanDefinition[],
  warnings: StartupWarnings,
): Error[] {
  if (scannedFiles.size === 0) return [];
  const suspects = [...beanRequirements()].filter(
    ([declaration, { origin }]) => !declaration.bean && scannedFiles.has(origin.file ?? '') && !origin.isInsideFunction,
  );
  if (suspects.length === 0) return [];

  const problems: Error[] = [];
  const definitions = allDefinitions();
  const registered = registeredClasses(definitions);
  const registeredOrInherited = declarationsOf(registered.flatMap(lineageOf));
  const ofInstances = declarationsOf(definitions.flatMap((each) => declaredClassOf(each) ?? []).flatMap(lineageOf));
  const exactlyRegistered = declarationsOf(registered);

  for (const [declaration, requirement] of suspects) {
    const isInUse = registeredOrInherited.has(declaration) || ofInstances.has(declaration);
    // Boot itself refuses a condition on an initializer or an early listener.
    if (exactlyRegistered.has(declaration) || (declaration.discoverable && declaration.conditions)) continue;
    const isInherited = requirement.member !== undefined || !requirement.needsRegistration;
    if (isInherited && (requirement.needsRegistration ? registeredOrInherited.has(declaration) : isInUse)) continue;

    const files = filesThatMayCreateBeans([...scannedFiles.values()], requirement.needsRegistration ? [] : definitions);
    const name = declaration.type?.name;
    if (mayUseClass(files, name, requirement.origin.file!)) continue;
    if (requirement.isAnnotation) problems.push(toError(name, requirement));
    else warnings.add(toWarning(name, requirement, isInUse));
  }
  return problems;
}

/** The classes that are registered in this context, or that another context could register by a scan or an import. */
function registeredClasses(definitions: readonly BeanDefinition[]): Class[] {
  const components = discoverableClasses().filter((type) => {
    const { bean, phase } = declarationOf(type) ?? {};
    return bean !== undefined || phase !== undefined;
  });
  const imported = components.flatMap((type) => declarationOf(type)!.imports ?? []);
  const built = definitions.map(({ recipe, type }) => (recipe.kind === 'settings' || recipe.kind === 'class') && type);
  return [...components, ...imported, ...built].filter((type) => typeof type === 'function');
}

/** The declarations of these classes, and of the classes that they have replaced. */
function declarationsOf(classes: readonly Class[]): Set<ClassDeclaration | undefined> {
  return new Set(classes.flatMap((type) => [type, declarationOf(type)?.original ?? type]).map(declarationOf));
}

/** The files whose code may turn a class into a bean in a way that no definition shows. */
function filesThatMayCreateBeans(scanned: readonly ScannedFile[], definitions: readonly BeanDefinition[]): string[] {
  const factories = definitions.filter(({ recipe }) => recipe.kind === 'method' || recipe.kind === 'product');
  const factoryFiles = new Set(factories.map(({ position }) => position?.file));
  return scanned
    .filter(({ path, isMain, classes }) => isMain || factoryFiles.has(path) || classes.some(mayRegisterBeans))
    .map(({ path }) => path);
}

function mayRegisterBeans(type: Class): boolean {
  const isInitializer = !declarationOf(type)?.bean && hasMethod(type.prototype, 'initialize');
  return (
    isInitializer ||
    hasMethod(type.prototype, 'postProcessBeanDefinitionRegistry') ||
    hasMethod(type.prototype, 'postProcessBeanFactory')
  );
}

/** Whether code in one of these files may refer to a class. If in doubt it says yes, so that no warning is false. */
function mayUseClass(files: readonly string[], name: string | undefined, classFile: string): boolean {
  const others = files.filter((file) => file !== classFile);
  const word = `${(name ?? '').replaceAll('$', '\\$')}(?![\\w$])`;
  // Compiled code also names the class to decorate and export it: `[...], Name)`, `Name.prototype` and `= Name`.
  const use = new RegExp(`(?:\\bnew|\\bextends|[([:]|[^\\]\\s]\\s*,)\\s*${word}(?!\\.prototype)|\\bnew this\\b`);
  if (files.includes(classFile) && (!name || use.test(readSource(classFile)))) return true;
  const mention = new RegExp(`(?<![\\w$])${word}`);
  if (name && others.some((file) => mention.test(readSource(file)))) return true;
  return others.some((file) => mayImport(file, classFile));
}

function toError(name: string | undefined, { decorator, member, origin }: BeanRequirement): Error {
  const label = [name, member].filter(Boolean).join('.') || 'a class';
  const subject = name || 'its class';
  const reason = `has @${decorator}, which has no effect, because ${subject} is not a bean. Put @Component() on ${subject}.`;
  return new InvalidDefinitionError({ name: label, label, position: origin.position }, reason);
}

/** `isInUse` says that a bean extends the class, or that a `@Bean` method returns it. */
function toWarning(name: string | undefined, requirement: BeanRequirement, isInUse: boolean): StartupWarning {
  const { decorator, member, origin } = requirement;
  const label = name ? [name, member].filter(Boolean).join('.') : undefined;
  const subject = name || 'its class';
  const stereotype = decorator === 'Bean' ? 'Configuration' : 'Component';
  const reason = isInUse ? 'is not registered itself' : 'is not a bean';
  return {
    code: 'UNUSED_DECORATOR',
    message: `@${decorator} on ${label ?? member ?? 'a class'} has no effect, because ${subject} ${reason}.`,
    fix: isInUse
      ? `Move @${decorator} to the component or configuration that declares the bean.`
      : `Put @${stereotype}() on ${subject}, or remove @${decorator}.`,
    position: origin.position,
    label,
  };
}

/** Warns of a registered class that is probably another decorator's replacement of a component, and lacks its options. */
export function warnIfReplacementLosesOptions(type: Class, warnings: StartupWarnings): void {
  const base = superclassOf(type);
  const declaration = base && declarationOf(base);
  if (!declaration?.bean || declaration.readSettings || (type.name !== '' && type.name !== base!.name)) return;
  const { provides: _inherited, ...options } = declaration.bean;
  if (!(declaration.conditions ?? declaration.imports ?? declaration.scan) && Object.keys(options).length === 0) return;
  const label = base!.name;
  warnings.add({
    code: 'REPLACED_CLASS',
    message: `A subclass is registered in place of ${label}, and does not inherit its options, conditions or imports.`,
    fix: `If a decorator made the subclass, write Vernal's decorators above that one. Otherwise decorate the subclass.`,
    position: declaration.origin?.position,
    label,
  });
}
