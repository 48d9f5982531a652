import { dirname, join } from 'node:path';
import { Application, type ApplicationContext, bootstrap, type Class, type LogRecord, WebServer } from '@vernal/boot';
import { clientOf, type Stack } from './web.js';

const running: ApplicationContext[] = [];
afterAll(async () => {
  for (const context of running.splice(0)) await context.close();
});

@Application({ scan: false })
class App {}

interface Options {
  /** Starters besides the stack's own. */
  starters?: string[];
  settings?: Record<string, string | number | boolean>;
  /** Is called before the context is refreshed, as for an override. */
  prepare?: (context: ApplicationContext) => void;
}

/** A package's manifest with its modules loaded, as an index holds it. */
function manifestOf(name: string) {
  const { factories } = jest.requireActual(`${name}/package.json`).vernal as { factories: Record<string, string[]> };
  const files = Object.values(factories).flatMap((entries) => entries.map((entry) => entry.split('#')[0]!));
  const load = (file: string) => jest.requireActual(join(dirname(require.resolve(`${name}/package.json`)), file));
  return { name, factories, modules: Object.fromEntries(files.map((file) => [file, load(file)])) };
}

/** Starts a web application made of these classes, in this process and on loopback. `log` collects what it logs. */
export async function serve(
  stack: Stack | undefined,
  imports: Class[],
  { starters = [], settings = {}, prepare = () => {} }: Options = {},
) {
  const packages = ['autoconfigure', ...[stack ?? [], starters].flat().map((name) => `starter-${name}`)];
  const log: LogRecord[] = [];
  const context = await bootstrap(App, {
    args: Object.entries(settings).map(([key, value]) => `--${key}=${value}`),
    env: { SERVER_ADDRESS: '127.0.0.1', SERVER_PORT: '0', VERNAL_MAIN_BANNER_MODE: 'off' },
    modules: { vernalIndex: 1, modules: [], manifests: packages.map((name) => manifestOf(`@vernal/${name}`)) },
    initializers: [(starting: ApplicationContext) => void starting.register(...imports), prepare],
    divertLog: (record) => void log.push(record),
    divertReport: () => {},
  });
  running.push(context);
  return { context, log, ...clientOf(stack ? context.getBean(WebServer).port : 0) };
}

/** A promise that the test resolves with `open()`. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
