import { dirname, resolve } from 'node:path';
import { type BeanQuery, type BeanReference, type Class, NoSuchBeanError, type Token } from '@vernal/core';
import {
  createFilter,
  declarationOf,
  declaredFieldsOf,
  describeQuery,
  describeRequest,
  describeToken,
  discoverableClasses,
  InterfaceToken,
} from '@vernal/core/internal';
import { applicationOptionsOf } from '../../api/decorators/application.js';
import { isInside } from '../../factories/class-reference.js';
import { boundClassOf } from '../../binding/bound-classes.js';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { providingPackage } from './providing-package.js';
import { toLines, locationsOf } from './formatting.js';

type Advice = Pick<FailureAnalysis, 'notes' | 'action'>;

/** Explains a dependency or a lookup that no bean satisfies. */
export class MissingBeanAnalyzer implements FailureAnalyzer {
  analyze(error: Error, context: BuiltInContext): FailureAnalysis | undefined {
    if (!(error instanceof NoSuchBeanError)) return undefined;
    const { query, site } = error;
    const { formatter } = context;
    return {
      description: `${describeRequest(query, site)}, and no bean provides one.`,
      locations: site ? locationsOf(site, formatter) : [throwSiteOf(error, formatter)],
      ...(switchedOff(error) ??
        unbound(query) ??
        unregistered(query, formatter) ??
        replaced(query) ??
        nearMatches(error, formatter) ??
        providingPackage(error, context) ??
        undeclared(query)),
    };
  }
}

function switchedOff({ query, switchedOff }: NoSuchBeanError): Advice | undefined {
  if (switchedOff.length === 0) return undefined;
  const notes = switchedOff.map(
    ({ conditionOn, outcome }) => `${conditionOn} would provide it, but ${outcome.reason}.`,
  );
  const remedy = switchedOff.find(({ outcome }) => outcome.remedy)?.outcome.remedy?.replace(/\.$/, '');
  const bean = query.name === undefined ? `${describeQuery(query)} bean` : describeQuery(query);
  return { notes: toLines([...new Set(notes)]), action: `${remedy ?? 'Meet the condition'}, or declare ${bean}.` };
}

/** A properties class that nothing binds. The advice must not be `@Component`, which would leave it on its defaults. */
function unbound({ token, name }: BeanQuery): Advice | undefined {
  if (typeof token !== 'function' || name !== undefined) return undefined;
  const label = describeToken(token);
  if (boundClassOf(token)) {
    return {
      notes: [`${label} is marked @ConfigurationProperties, but no scan reaches it and nothing enables it.`],
      action: `Put @EnableConfigurationProperties(${label}) on a configuration.`,
    };
  }
  if (!declaredFieldsOf(token.prototype as object).some(([, field]) => field)) return undefined;
  return { action: `${label} has @Property fields. Put @ConfigurationProperties('its.prefix') on it.` };
}

/** A component that was neither scanned nor imported. */
function unregistered({ token, name }: BeanQuery, formatter: SourceLocationFormatter): Advice | undefined {
  const declaration = typeof token === 'function' && name === undefined ? declarationOf(token) : undefined;
  if (!declaration?.bean) return undefined;
  const label = describeToken(token!);
  const position = declaration.origin?.position;
  const component = formatter.withLocation({ name: label, label, position });
  if (position && !formatter.isLibrary(position.file) && !createFilter({})(formatter.formatPath(position.file))) {
    return {
      notes: [`${component} is a component, but scans skip a file or folder that is named like a test.`],
      action: `Rename that, or add it to the application: imports: [${label}].`,
    };
  }
  const folders = scannedFolders();
  const isFilteredOut = position && folders.some((folder) => isInside(folder, position.file));
  const scanFix = isFilteredOut ? "Change the scan's filters to accept it" : 'Move it below a scanned folder';
  const start = folders.length > 0 ? `${scanFix}, or add` : 'Add';
  return {
    notes: [`${component} is a component, but no scan reaches it and nothing imports it.`],
    action: `${start} it to the application: imports: [${label}].`,
  };
}

/** The folders that the `@Application` classes of this process scan. */
function scannedFolders(): string[] {
  return discoverableClasses().flatMap((type) => {
    const scan = applicationOptionsOf(type)?.scan;
    const file = scan && declarationOf(type)?.origin?.position?.file;
    return file ? [scan.directory ?? '.'].flat().map((folder) => resolve(dirname(file), folder)) : [];
  });
}

/** If a legacy decorator returns a subclass, the decorators below it stay on the base class. */
function replaced({ token }: BeanQuery): Advice | undefined {
  if (typeof token !== 'function') return undefined;
  const base = Object.getPrototypeOf(token) as Class;
  if (!declarationOf(base)?.bean || (token.name !== '' && token.name !== base.name)) return undefined;
  return {
    notes: [`Another decorator has replaced the component ${base.name} with a subclass, which is not one.`],
    action: `Write Vernal's decorators on ${base.name} above that one.`,
  };
}

function nearMatches(
  { query: { token, name }, nearMatches }: NoSuchBeanError,
  formatter: SourceLocationFormatter,
): Advice | undefined {
  if (nearMatches.length === 0) return undefined;
  if (name === undefined) return nearTypes(token!, nearMatches, formatter);
  return {
    notes: nearMatches.map((bean) => `A near match is "${bean.name}", ${formatter.withLocation(bean)}.`),
    action: `Correct the name, or give a bean that name: { name: '${name}' }.`,
  };
}

function nearTypes(token: Token, matches: readonly BeanReference[], formatter: SourceLocationFormatter): Advice {
  const wanted = describeToken(token);
  const sameName = matches.find(({ label }) => label === wanted);
  if (sameName) {
    return {
      notes: [
        `${formatter.withLocation(sameName)} is a bean, but it only has the same name as what is asked for here.`,
      ],
      action: `Import that ${wanted}. If you already do, its file is loaded twice: from both src and dist, for example.`,
    };
  }
  return {
    notes: matches.map((bean) => `${formatter.withLocation(bean)} is a near match, but is not known as ${wanted}.`),
    action:
      token instanceof InterfaceToken
        ? `If that is the one, write \`implements ${wanted}\` on its class, with the ${wanted} that is asked for here.`
        : `If that is the one, add provides: [${wanted}] to its decorator: \`implements\` leaves no trace at run time.`,
  };
}

function undeclared({ token, name }: BeanQuery): Advice {
  if (name !== undefined) return { action: `Declare a bean with that name: { name: '${name}' }.` };
  const wanted = describeToken(token!);
  if (token instanceof InterfaceToken) {
    return { action: `Write \`implements ${wanted}\` on a component, or return ${wanted} from a @Bean method.` };
  }
  return {
    notes: [
      scannedFolders().length === 0 ? 'Nothing is scanned, so a new component must be listed in imports.' : undefined,
    ],
    action:
      typeof token === 'function'
        ? `Put @Component() on ${wanted} or on a subclass, or return one from a @Bean method.`
        : `Add provides: [${wanted}] to a component, or return one from a @Bean(${wanted}) method.`,
  };
}
