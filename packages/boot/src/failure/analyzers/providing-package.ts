import { dirname } from 'node:path';
import type { NoSuchBeanError } from '@vernal/core';
import { describeToken, findImports, type SourceToken } from '@vernal/core/internal';
import { findInstalledPackage, readPackage } from '../../factories/packages.js';
import type { FailureAnalysis } from '../../api/failure-analyzer.js';
import type { BuiltInContext } from './built-in-context.js';

/** Advice for a missing bean whose type is imported from an installed package, so that the user cannot decorate it. */
export function providingPackage(
  { query: { token, name: beanName }, site }: NoSuchBeanError,
  { formatter, manifests }: BuiltInContext,
): Pick<FailureAnalysis, 'notes' | 'action'> | undefined {
  const file = site && formatter.findDeclaration(site.bean, site.point)?.file;
  if (!file || !token || beanName !== undefined || formatter.isLibrary(file)) return undefined;
  const wanted = describeToken(token);
  const name = packageOf(wanted, formatter.files.tokens(file));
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
  if (!formatter.isLibrary(directory)) return undefined;
  return {
    notes: [`${wanted} comes from ${name}, and no auto-configuration that was applied declares one.`],
    action: `Add a starter that does, or ${ownBean}`,
  };
}

/** The package that a source imports a name from. */
function packageOf(name: string, tokens: readonly SourceToken[]): string | undefined {
  const found = findImports(tokens).find(({ names }) => names.some((it) => it.imported === name || it.local === name));
  return /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(found?.specifier ?? '')?.[0];
}
