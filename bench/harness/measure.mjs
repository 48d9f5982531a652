import { spawnSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import { writeProgram } from './program.mjs';

/**
 * Runs each program of a workload in fresh processes, taking turns, and gives a map from its name to its medians:
 * `wall` for the whole process, `time` for what it timed itself, and peak `memory`. A workload whose programs do
 * not end by themselves has a `sample` function of its own.
 */
export async function measure(workload, rounds, onProgress) {
  const programs = workload.programs().map((program) => {
    onProgress(`compiling ${program.name}`);
    const directory = writeProgram(workload.name, program);
    program.pack?.(directory);
    return { main: 'src/main.js', ...program, directory, samples: [] };
  });
  // The first round fills the file cache, and is not counted.
  for (let round = 0; round <= rounds; round++) {
    onProgress(round === 0 ? 'warming up' : `round ${round} of ${rounds}`);
    for (const index of programs.keys()) {
      const program = programs[(index + round) % programs.length];
      const sample = await (workload.sample ?? runOnce)(program);
      if (round > 0) program.samples.push(sample);
    }
  }
  const mediansOf = (samples) =>
    Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]));
  return new Map(programs.map(({ name, samples }) => [name, mediansOf(samples)]));
}

/** Variables such as NODE_OPTIONS and NODE_EXTRA_CA_CERTS add the same time to every subject, which flatters a ratio. */
export function plainEnvironment() {
  return Object.fromEntries(Object.entries(process.env).filter(([key]) => !key.startsWith('NODE_')));
}

function runOnce({ name, directory, main, expected }) {
  const env = plainEnvironment();
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [main], {
    cwd: directory,
    env,
    encoding: 'utf8',
  });
  const wall = performance.now() - started;
  if (status !== 0 || stderr !== '' || !/^\{.*\}\s*$/.test(stdout)) {
    throw new Error(`${name} (${directory}) ended with code ${status} and printed:\n${stdout}${stderr}`);
  }
  const { result, time, memory } = JSON.parse(stdout);
  if (!isDeepStrictEqual(result, expected)) {
    throw new Error(`${name} (${directory}) computed ${JSON.stringify(result)}, not ${JSON.stringify(expected)}`);
  }
  return { wall, time, memory };
}

/** The middle one of some numbers. */
export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
