import { dirname } from 'node:path';
import type { NoSuchBeanError } from '@vernal/core';
import { describeToken } from '@vernal/core/internal';
import { findInstalledPackage, readPackage } from '../../factories/packages.js';
import type { FailureAnalysis } from '../../api/failure-analyzer.js';
import { escapeRegExp } from '../source/escape-regexp.js';
import type { BuiltInContext } from './built-in-context.js';

/** Advice for a missing bean whose type is imported from an installed package, where nobody can decorate it. */
export function providingPackage(
  { query: { token, name: beanName }, site }: NoSuchBeanError,
  { places, manifests }: BuiltInContext,
): Pick<FailureAnalysis, 'notes' | 'action'> | undefined {
  const file = site && places.declaration(site.bean, site.point)?.file;
  if (!file || !token || beanName !== undefined || places.isLibrary(file)) return undefined;
  const wanted = describeToken(token);
  const name = packageOf(wanted, places.files.text(file) ?? '');
  const directory = name && findInstalledPackage(name, dirname(file));
  if (!directory || name === '@vernal/boot' || name === '@vernal/core') return undefined;

  const { vernal, peerDependencies = {} } = readPackage(directory).json;
  const ownBean = `return one from a @Bean(${wanted}) method.`;
  if (vernal !== undefined && !manifests.some((manifest) => manifest.name === name)) {
    return {
      notes: [`${wanted} comes from ${name}, which is installed, but was not found through package.json.`],
      action: 'List it under dependencies: devDependencies are not searched. For a bundle, run vernal index again.',
    };
  }
  if (vernal === undefined && '@vernal/autoconfigure' in peerDependencies) {
    return {
      notes: [`${wanted} comes from ${name}, whose package.json has no "vernal" field.`],
      action: `List its auto-configurations there under vernal.factories, or ${ownBean}`,
    };
  }
  if (!places.isLibrary(directory)) return undefined;
  return {
    notes: [`${wanted} comes from ${name}, and no auto-configuration that was applied declares one.`],
    action: `Add a starter that does, or ${ownBean}`,
  };
}

/** The package that a source imports a name from. */
function packageOf(imported: string, source: string): string | undefined {
  const clause = `\\bimport\\s[^;'"]*?(?<![\\w$])${escapeRegExp(imported)}(?![\\w$])[^;'"]*?\\bfrom\\s*`;
  return new RegExp(`${clause}['"]((?:@[\\w.-]+/)?\\w[\\w.-]*)['"/]`).exec(source)?.[1];
}
