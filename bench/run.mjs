// npm run bench -- [workload ...] [--rounds=N]
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { measure } from './harness/measure.mjs';
import { installVernal } from './harness/program.mjs';
import { checksTable, table } from './harness/report.mjs';

const WORKLOADS = [
  'service',
  'start',
  'start-commonjs',
  'scale',
  'scan',
  'lookup',
  'prototype',
  'interception',
  'async',
  'config',
  'conditions',
  'cache',
  'dev',
  'next-tick',
  'web',
];

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: { rounds: { type: 'string' } }, allowPositionals: true });
    const unknown = positionals.find((name) => !WORKLOADS.includes(name));
    if (unknown) throw new Error(`There is no workload "${unknown}".`);
    if (!/^[1-9]\d*$/.test(values.rounds ?? '1')) throw new Error('--rounds takes a whole number above 0.');
    return { names: positionals.length > 0 ? positionals : WORKLOADS, rounds: values.rounds && Number(values.rounds) };
  } catch (error) {
    console.error(`${error.message}\nUsage: npm run bench -- [${WORKLOADS.join(' | ')} ...] [--rounds=N]`);
    process.exit(2);
  }
}

function describeSetting() {
  const { dependencies } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
  const machine = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  const versions = Object.entries(dependencies).map((entry) => entry.join(' '));
  return `Node.js ${process.versions.node} on ${process.platform}, ${machine}, load ${loadavg()[0].toFixed(2)}\n${versions.join(', ')}`;
}

/** Progress goes to standard error, on one line where that is a terminal. */
function showProgress(text) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  else if (text) console.error(text);
}

/** Keeps a workload's results in bench/dist/results, where chart.mjs reads them. */
function save(name, results) {
  const folder = new URL('dist/results/', import.meta.url);
  const toPlain = (_key, value) => (value instanceof Map ? Object.fromEntries(value) : value);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL(`${name}.json`, folder), JSON.stringify(results, toPlain, 2));
}

const { names, rounds } = readArguments();
const setting = describeSetting();
console.log(setting);
installVernal();

const allChecks = [];
for (const name of names) {
  const { default: workload } = await import(`./workloads/${name}.mjs`);
  const options = [rounds ?? workload.rounds, (text) => showProgress(`${name}: ${text}`)];
  const medians = await (workload.measure?.(...options) ?? measure(workload, ...options));
  const { figures, checks } = workload.report(medians);
  save(name, { setting, medians, checks });
  showProgress('');
  if (figures) console.log(`\n${workload.title}\n\n${table(['Subject', 'Median'], figures)}`);
  allChecks.push(...checks);
}
console.log(`\n${checksTable(allChecks)}`);
if (allChecks.some(({ isMet }) => !isMet)) process.exitCode = 1;
