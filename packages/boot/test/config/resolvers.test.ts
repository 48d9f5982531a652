import { createProject } from '../../../../test/support/project.js';
import { load, warningsOf } from './support.js';

const resolver = `
  import { setImmediate } from 'node:timers/promises';
  export class Vault {
    prefix = 'vault';
    async load({ path, environment }) {
      await setImmediate();
      console.log('>load', path, environment.getProperty('vault.address'));
      if (path === 'down') throw new Error('no answer from https://ann:hunter2@vault');
      if (path !== 'shop') return undefined;
      return [
        { values: { a: 'vault', b: 'vault', vernal: { profiles: { active: 'prod' } } } },
        { values: { pin: 'R\${w:4}' }, secret: true, origin: 'vault:shop (version 3)' },
      ];
    }
    loadProfile({ path }, profile) {
      return path === 'shop' ? { values: [{ key: 'b', value: profile, line: 7 }] } : undefined;
    }
  }`;

const main = `
  import { Application, bootstrap } from '@vernal/boot';
  @Application({ scan: false }) class App {}
  const { environment } = await bootstrap(App);
  for (const key of ['a', 'b', 'pin', 'copy']) {
    const [{ value, origin }] = environment.explain(key);
    console.log('>' + [environment.getProperty(key), value, origin].join(' | '));
  }`;

function projectImporting(locations: string) {
  return createProject(
    {
      'src/main.ts': main,
      'vault.mjs': resolver,
      'application.yml': `vault.address: here\na: file\ncopy: \${pin}\nvernal.config.import: ${locations}`,
    },
    { manifest: { vernal: { factories: { ConfigDataLocationResolver: ['./vault.mjs#Vault'] } } } },
  );
}

test('a resolver loads each location once, with profiles, origins and secrets', async () => {
  const { stdout } = await projectImporting('vault:shop,optional:vault:none').run();

  expect(stdout.match(/^>.*/gm)).toEqual([
    '>load none here',
    '>load shop here',
    '>vault | vault | vault:shop',
    '>prod | prod | vault:shop (profile prod):7',
    '>R${w:4} | ****** | vault:shop (version 3)',
    '>R${w:4} | ****** | application.yml:3:7',
  ]);
});

test.each([
  ['vault:none', 'The config location vault:none does not exist'],
  ['optional:vault:down', 'vault:down cannot be loaded (no answer from https://ann:******@vault)'],
  ['valut:shop', 'Did you mean vault:?'],
])('%s fails the start', async (location, message) => {
  const { stderr } = await projectImporting(location).run();

  expect(stderr).toContain(message);
  expect(stderr).toContain('application.yml:4:23');
  expect(stderr).not.toContain('hunter2');
});

test('a prefix without a resolver is an error, or a warning if it is optional', async () => {
  await expect(load({}, { args: ['--vernal.config.import=consul:a'] })).rejects.toThrow('ConfigDataLocationResolver');
  expect(await warningsOf({}, { args: ['--vernal.config.import=optional:consul:a'] })).toEqual([
    expect.stringMatching(/^The config location consul:a is skipped/),
  ]);
});
