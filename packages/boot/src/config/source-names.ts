/** The names of the property sources that boot adds, highest first. Config files go just above the defaults. */
export const SourceNames = {
  arguments: 'commandLineArgs',
  cloudFoundry: 'vcap',
  inlineJson: 'vernal.application.json',
  variables: 'systemEnvironment',
  dotenv: 'dotenv',
  random: 'random',
  defaults: 'defaultProperties',
} as const;
