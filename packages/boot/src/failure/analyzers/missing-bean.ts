import { type BeanQuery, type BeanReference, type Class, NoSuchBeanError, type Token } from '@vernal/core';
import {
  createFilter,
  declarationOf,
  declaredFieldsOf,
  describeQuery,
  describeRequest,
  describeToken,
} from '@vernal/core/internal';
import { boundClassOf } from '../../binding/bound-classes.js';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { providingPackage } from './providing-package.js';
import { listed, locationsOf } from './formatting.js';

type Advice = Pick<FailureAnalysis, 'notes' | 'action'>;

/** Explains a dependency or a lookup that no bean meets. */
export class MissingBeanAnalyzer implements FailureAnalyzer {
  analyze(error: Error, context: BuiltInContext): FailureAnalysis | undefined {
    if (!(error instanceof NoSuchBeanError)) return undefined;
    const { query, site } = error;
    const { places } = context;
    return {
      description: `${describeRequest(query, site)}, and no bean provides one.`,
      locations: site ? locationsOf(site, places) : [throwSiteOf(error, places)],
      ...(switchedOff(error) ??
        unbound(query) ??
        unregistered(query, places) ??
        replaced(query) ??
        nearMatches(error, places) ??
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
  return { notes: listed([...new Set(notes)]), action: `${remedy ?? 'Meet the condition'}, or declare ${bean}.` };
}

/** A class of settings that nothing binds. As a plain component it would silently keep its defaults. */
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

/** A class with a component's decorator that the context never saw. */
function unregistered({ token, name }: BeanQuery, places: SourceLocationFormatter): Advice | undefined {
  const declaration = typeof token === 'function' && name === undefined ? declarationOf(token) : undefined;
  if (!declaration?.bean) return undefined;
  const label = describeToken(token!);
  const position = declaration.origin?.position;
  const component = places.cite({ name: label, label, position });
  if (position && !places.isLibrary(position.file) && !createFilter({})(places.path(position.file))) {
    return {
      notes: [`${component} is a component, but scans skip a file or folder that is named like a test.`],
      action: `Rename that, or add it to the application: imports: [${label}].`,
    };
  }
  return {
    notes: [`${component} is a component, but no scan reaches it and nothing imports it.`],
    action: `Move it below the main class's folder, or add it to the application: imports: [${label}].`,
  };
}

/** A legacy decorator that returns a subclass leaves the ones below it on a class that nothing refers to any more. */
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
  places: SourceLocationFormatter,
): Advice | undefined {
  if (nearMatches.length === 0) return undefined;
  if (name === undefined) return nearTypes(token!, nearMatches, places);
  return {
    notes: nearMatches.map((bean) => `A near match is "${bean.name}", ${places.cite(bean)}.`),
    action: `Correct the name, or give a bean that name: { name: '${name}' }.`,
  };
}

function nearTypes(token: Token, matches: readonly BeanReference[], places: SourceLocationFormatter): Advice {
  const wanted = describeToken(token);
  const namesake = matches.find(({ label }) => label === wanted);
  if (namesake) {
    return {
      notes: [`${places.cite(namesake)} is a bean, but it only has the same name as what is asked for here.`],
      action: `Import that ${wanted}. If you already do, its file is loaded twice: from both src and dist, for example.`,
    };
  }
  return {
    notes: matches.map((bean) => `${places.cite(bean)} is a near match, but is not known as ${wanted}.`),
    action: `If that is the one, add provides: [${wanted}] to its decorator: \`implements\` leaves no trace at run time.`,
  };
}

function undeclared({ token, name }: BeanQuery): Advice {
  if (name !== undefined) return { action: `Declare a bean with that name: { name: '${name}' }.` };
  const wanted = describeToken(token!);
  return {
    action:
      typeof token === 'function'
        ? `Put @Component() on ${wanted} or on a subclass, or return one from a @Bean method.`
        : `Add provides: [${wanted}] to a component, or return one from a @Bean(${wanted}) method.`,
  };
}
