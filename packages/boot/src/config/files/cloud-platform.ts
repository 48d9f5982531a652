import { oneOf, type Environment } from '@vernal/core';

/** The variables that each platform sets. */
const PLATFORM_VARIABLES = {
  'cloud-foundry': ['VCAP_APPLICATION'],
  heroku: ['DYNO'],
  sap: ['HC_LANDSCAPE'],
  nomad: ['NOMAD_ALLOC_ID'],
  kubernetes: ['KUBERNETES_SERVICE_HOST', 'KUBERNETES_SERVICE_PORT'],
  'azure-app-service': ['WEBSITE_SITE_NAME', 'WEBSITE_INSTANCE_ID'],
  'aws-ecs': ['ECS_CONTAINER_METADATA_URI_V4'],
};

/** The type of the keys that name a platform. */
export const CloudPlatform = oneOf('none', ...Object.keys(PLATFORM_VARIABLES));

/** The platform that `vernal.main.cloud-platform` names, else the one detected from variables, else `none`. */
export function cloudPlatformOf(environment: Environment): string {
  const isSet = (variable: string): boolean => environment.getOrigin(variable) !== undefined;
  const detected = (): string | undefined =>
    Object.entries(PLATFORM_VARIABLES).find(([, variables]) => variables.every(isSet))?.[0];
  return environment.getProperty('vernal.main.cloud-platform', CloudPlatform) ?? detected() ?? 'none';
}
