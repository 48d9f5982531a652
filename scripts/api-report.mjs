// Compares each public entry point with its report in `api/`. With `--update` it rewrites the reports instead.
// It then checks that nothing in the reports of the last release, in `api/released/`, is removed or narrowed.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findBreaks } from './api-compatibility.mjs';
import { packagesIn, readPackage, root } from './workspaces.mjs';

/** Interfaces that programs receive and do not implement. Only these may gain a required member. */
const IMPLEMENTED_BY_VERNAL = ['ApplicationRun', 'BeanFactory', 'ImportContext', 'ScannedFile'];

/** Narrowed on purpose: a class must have the members of what it `provides`. Empty this list at the next release. */
const ACCEPTED = ['core.api.md: ComponentDecorator() has changed'];

const update = process.argv.includes('--update');
const scratch = mkdtempSync(join(tmpdir(), 'vernal-api-'));

function entryPointsOf({ directory, manifest }) {
  return Object.entries(manifest.exports ?? {})
    .filter(([subpath, target]) => target.types && !subpath.includes('internal'))
    .map(([subpath, { types }]) => ({
      directory,
      name: (manifest.name.replace('@vernal/', '') + subpath.slice(1)).replace('/', '-'),
      types: join(directory, types),
    }));
}

function configure({ directory, name, types }) {
  const silent = { logLevel: 'none' };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(directory, 'package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: directory,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'es2023',
            module: 'nodenext',
            lib: ['esnext'],
            types: ['node'],
            skipLibCheck: true,
          },
          files: [types],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(root, 'api'),
        reportTempFolder: scratch,
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: silent }, tsdocMessageReporting: { default: silent } },
    },
  });
}

/** What a report shows that no public type may have. */
function flawsIn(report) {
  const undocumented = report.matchAll(/^\/\/ @public \(undocumented\)\n(export .*)/gm);
  const untyped = report.matchAll(/^(?!\s*\/\/)(.*\bany\b.*)$/gm);
  const internal = report.matchAll(/^import .*\/internal.*$/gm);
  return [
    ...Array.from(internal, ([line]) => `needs an internal type: ${line}`),
    ...Array.from(undocumented, ([, line]) => `has no doc comment: ${line}`),
    ...Array.from(untyped, ([, line]) => `uses any: ${line.trim()}`),
  ];
}

const problems = [];
for (const entryPoint of [...packagesIn('packages'), readPackage(root)].flatMap(entryPointsOf)) {
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const result = Extractor.invoke(configure(entryPoint), { localBuild: update, messageCallback });
  const report = `api/${entryPoint.name}.api.md`;
  if (!result.succeeded)
    problems.push(`${report} is out of date. If the change is meant, run: npm run api -- --update`);
  const current = readFileSync(join(scratch, `${entryPoint.name}.api.md`), 'utf8');
  problems.push(...flawsIn(current).map((flaw) => `${report} ${flaw}`));
}
const breaks = findBreaks(join(root, 'api', 'released'), scratch, IMPLEMENTED_BY_VERNAL).filter(
  (text) => !ACCEPTED.some((accepted) => text.startsWith(accepted)),
);
problems.push(...breaks.map((text) => `A released program could break. ${text}`));
rmSync(scratch, { recursive: true });
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
