import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { eventually } from '../../../../test/support/data.js';
import { createProject } from '../../../../test/support/project.js';

const MAIN = `
  import { writeSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { Application, ApplicationReadyEvent, bootstrap, Listener } from '@vernal/boot';
  import { Scheduled } from '@vernal/starter-scheduling';

  // Each replica's clock is wrong by its own amount. The lines give the true time.
  const trueNow = Date.now;
  Date.now = () => trueNow() + Number(process.env.SKEW);
  const print = (word) => writeSync(1, word + ' ' + trueNow() + '\\n');

  @Application()
  class Billing {
    @Listener(ApplicationReadyEvent) ready() { print('ready'); }

    @Scheduled({ cron: '* * * * * *', lock: true })
    async charge() {
      print('begin');
      await sleep(200);
      print('end');
    }
  }
  await bootstrap(Billing);`;

/**
 * Runs three replicas of a locked job that fires each second, for at least `duration`. Meanwhile it stops or kills one
 * at a time, often in the middle of the job, and starts another. It checks that the job goes on and never runs twice.
 */
export async function expectOneRunPerFiring(starter: 'postgres' | 'redis', url: string, duration: number) {
  const names = ['autoconfigure', 'starter-scheduling', `starter-${starter}`];
  const dependencies = Object.fromEntries(names.map((name) => [`@vernal/${name}`, '*']));
  const project = createProject({ 'src/main.ts': MAIN }, { manifest: { dependencies } });
  const all: ReturnType<typeof project.start>[] = [];
  const start = async (slot: number) => {
    const env = { [starter === 'postgres' ? 'DATABASE_URL' : 'REDIS_URL']: url, SKEW: String((slot - 1) * 90_500) };
    const replica = project.start({ env, args: ['--vernal.task.scheduling.lock.lease=2s'] });
    all.push(replica);
    await replica.waitFor(/^ready/m);
    return replica;
  };
  const timesOf = (word: string, { output } = { output: { stdout: all.map((each) => each.output.stdout).join('') } }) =>
    [...output.stdout.matchAll(new RegExp(`^${word} (\\d+)$`, 'gm'))].map(([, time]) => Number(time));
  const nextBegin = async () => {
    const count = timesOf('begin').length;
    await eventually(() => expect(timesOf('begin').length).toBeGreaterThan(count));
  };

  const replicas = await Promise.all([0, 1, 2].map(start));
  const faults = fc.sample(fc.constantFrom('kill the holder', 'stop the holder', 'kill another'), {
    seed: 5,
    numRuns: 200,
  });
  const end = Date.now() + duration;
  let faultCount = 0;
  try {
    for (const fault of ['kill the holder', ...faults]) {
      await nextBegin();
      const latest = replicas.map((replica) => timesOf('begin', replica).at(-1) ?? 0);
      const slot = (latest.indexOf(Math.max(...latest)) + (fault === 'kill another' ? 1 : 0)) % 3;
      replicas[slot]!.child.kill(fault === 'stop the holder' ? 'SIGTERM' : 'SIGKILL');
      await replicas[slot]!.exited;
      faultCount++;
      if (Date.now() > end) break;
      replicas[slot] = await start(slot);
      await sleep(1000);
    }
    await nextBegin();
  } finally {
    for (const { child } of replicas) child.kill('SIGTERM');
  }

  expect((await Promise.all(all.map(({ exited }) => exited))).map(({ stderr }) => stderr).join('')).toBe('');
  const runs = all
    .flatMap((replica) =>
      timesOf('begin', replica).map((begin, index) => [begin, timesOf('end', replica)[index] ?? begin]),
    )
    .sort((a, b) => a[0]! - b[0]!) as [number, number][];
  // A run begins after its firing, and the next firing comes after its end. So two runs of one firing break this.
  const secondOf = (time: number) => Math.floor(time / 1000);
  expect(runs.filter(([begin], index) => index > 0 && secondOf(begin) <= secondOf(runs[index - 1]![1]))).toEqual([]);
  return { runCount: runs.length, faultCount };
}
