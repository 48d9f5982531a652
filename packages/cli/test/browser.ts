import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const ADVICE = 'The HTML graph is tested in Chromium: "apt-get install chromium", or set CHROMIUM to its path.';

const executablePath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((file) => existsSync(file));

const isSkipped = !executablePath && !process.env.CI;
if (isSkipped) console.warn(ADVICE);

/** Without Chromium the tests are skipped, except in CI, where they fail. */
export const describeInBrowser = isSkipped ? describe.skip : describe;

export function launchBrowser() {
  if (!executablePath) throw new Error(ADVICE);
  const offline = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'].map((it) => `--disable-${it}`);
  return chromium.launch({ executablePath, args: [...offline, '--no-first-run'] });
}
