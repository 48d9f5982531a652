import { InvalidPropertyError, type PropertySource, type StartupWarnings } from '@vernal/core';
import { PropertyPathView, nearest, type Setting } from '@vernal/core/internal';
import { settingWarning } from '../../binding/warnings.js';
import { listSettings } from './list-settings.js';

/** The conditions under which a document applies. Both must match. */
export interface Activation {
  /** Profile expressions, of which one must match. Empty if the document applies under any profiles. */
  readonly profiles: readonly Setting[];
  readonly platform: Setting | undefined;
}

const ON_PROFILE = 'vernal.config.activate.on-profile';
const ON_PLATFORM = 'vernal.config.activate.on-cloud-platform';

/** When a document was loaded: before the profiles were known, as a profile-specific file, or by a later import. */
export type LoadPhase = 'before-profiles' | 'profile-file' | 'after-profiles';

/** Reads the activation keys of a document. Throws for profile keys that are not allowed in such a document. */
export function activationOf(source: PropertySource, phase: LoadPhase, warnings: StartupWarnings): Activation {
  const root = PropertyPathView.root([source]);
  const profiles = listSettings([source], ON_PROFILE).filter(({ text }) => text.trim() !== '');
  const platform = root.at(ON_PLATFORM).setting;

  const [retired] = listSettings([source], 'vernal.profiles');
  if (retired?.text) {
    const prefix = retired.key.slice(0, 'vernal'.length);
    const advice = `Use ${prefix}.config.activate.on-profile to tie a document to a profile, or ${prefix}.profiles.active to switch one on.`;
    throw new InvalidPropertyError({ key: retired.key, reason: 'is not a setting', origin: retired.origin, advice });
  }

  if (phase !== 'before-profiles' || profiles.length > 0) {
    const reason = 'cannot be set in a file or document that a profile brings in';
    const advice = 'Set it in a document that always applies. A profile group there lets one profile switch on others.';
    for (const name of ['active', 'default', 'include', 'group']) {
      const [setting] = root.at(`vernal.profiles.${name}`).settings();
      if (!setting) continue;
      const { key, origin } = setting;
      // Spring Boot accepts these two cases, so they are only warnings.
      const isAccepted = name === 'group' || (phase === 'after-profiles' && profiles.length === 0);
      if (!isAccepted) throw new InvalidPropertyError({ key, reason, origin, advice });
      warnings.add(settingWarning('IGNORED_PROPERTY', `${key} ${reason}.`, origin, advice));
    }
  }

  const known = new Set([...listSettings([source], ON_PROFILE), platform].map((setting) => setting?.name));
  for (const { name, key, origin } of root.at('vernal.config.activate').settings()) {
    if (known.has(name)) continue;
    const suggestion = nearest(key.slice(key.lastIndexOf('.') + 1), ['on-profile', 'on-cloud-platform']);
    const sentence = `${key} is unknown, so it does not switch its document off.`;
    const fix = suggestion ? `Did you mean ${suggestion}?` : 'Use on-profile or on-cloud-platform.';
    warnings.add(settingWarning('UNKNOWN_PROPERTY', sentence, origin, fix));
  }
  return { profiles, platform };
}
