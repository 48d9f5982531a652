import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { StartupWarning } from '../support/diagnostics/startup-warnings.js';
import type { Creation } from './creation.js';
import type { ScopeRegistry } from './scopes/scope-registry.js';

/**
 * The creation of the longer-lived bean that would capture the current instance of a scoped bean, if `caller` were
 * given it. A prototype lives as long as the bean that it is created for. A bean that has opened the scope itself
 * captures nothing by accident.
 */
export function findCaptor(caller: Creation, scoped: BeanDefinition, scopes: ScopeRegistry): Creation | undefined {
  const opener = scopes.currentInstance(scoped.scope)?.openedBy;
  for (let each: Creation | undefined = caller; each && each !== opener; each = each.requester) {
    const { scope } = each.holder.definition;
    if (scope === 'prototype') continue;
    const livesLonger = scope === 'singleton' || (scoped.scope === 'request' && scopes.hasKeys(scope));
    return livesLonger ? each : undefined;
  }
  return undefined;
}

/** The warning for a bean that reads a shorter-lived bean while it is created. */
export function captureWarning(captor: Creation, { label: scopedLabel, scope }: BeanDefinition): StartupWarning {
  const { label, position } = captor.holder.definition;
  return {
    code: 'CAPTURED_SCOPED_BEAN',
    message:
      `${label} uses the ${scope}-scoped ${scopedLabel} while it is created, but outlives that ${scope}. ` +
      `Whatever it keeps from there, every later ${scope} sees too.`,
    fix: `Use ${scopedLabel} only in its methods, or give ${label} the scope '${scope}'.`,
    position,
    label,
  };
}
