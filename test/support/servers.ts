import { type ChildProcess, execFile, execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const host = '127.0.0.1';
const run = promisify(execFile);

/** A private server on loopback. It is stopped, and its files are removed, when the test file ends. */
export interface TestServer {
  readonly host: string;
  readonly port: number;
  /** Random, so that a test can look for it in any output. */
  readonly password: string;
  /** With the password in it. */
  readonly url: string;
  /** Shuts the server down, ending every connection. */
  stop(): Promise<void>;
  /** Starts a stopped server again on the same port, and resolves once it accepts connections. */
  start(): Promise<void>;
  restart(): Promise<void>;
}

export interface PostgresServer extends TestServer {
  readonly username: string;
  readonly database: string;
}

interface ServerOptions {
  /** A certificate and its key, as PEM. With them PostgreSQL offers TLS, and Redis speaks nothing else. */
  readonly tls?: { cert: string; key: string };
}

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Starts an empty PostgreSQL that asks for a password. */
export async function startPostgres({ tls }: ServerOptions = {}): Promise<PostgresServer> {
  const { bin, env } = await findServer('postgres');
  const [username, database, password] = ['vernal', 'postgres', newPassword()];
  const user = unprivilegedUser();
  const cwd = temporaryFolder({ password, cert: tls?.cert, key: tls?.key }, user);

  const options = { cwd, env, ...user };
  const account = [`--username=${username}`, '--pwfile=password', '--auth=scram-sha-256'];
  await run(join(bin, 'initdb'), ['--pgdata=data', '--no-sync', '--no-locale', '--encoding=UTF8', ...account], options);

  const port = await freePort();
  const secure = tls && { ssl: 'on', ssl_cert_file: join(cwd, 'cert'), ssl_key_file: join(cwd, 'key') };
  const all = { listen_addresses: host, port, unix_socket_directories: '', fsync: 'off', jit: 'off', ...secure };
  const args = ['-D', 'data', ...Object.entries(all).map(([name, value]) => `--${name}=${value}`)];
  // On SIGTERM PostgreSQL would wait for its clients to leave.
  const server = await supervise(join(bin, 'postgres'), args, options, 'SIGINT');
  const url = `postgres://${username}:${password}@${host}:${port}/${database}`;
  return { host, port, username, password, database, url, ...server };
}

/** Starts a PgBouncer in transaction mode in front of a PostgreSQL. `settings` are lines of its `[pgbouncer]` section. */
export async function startPgBouncer(server: PostgresServer, ...settings: string[]): Promise<PostgresServer> {
  const { bin, env } = await findServer('pgbouncer');
  const { username, password } = server;
  const [port, user] = [await freePort(), unprivilegedUser()];
  const lines = [
    '[databases]',
    `* = host=${host} port=${server.port}`,
    '[pgbouncer]',
    `listen_addr = ${host}`,
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = scram-sha-256',
    'auth_file = users',
    'pool_mode = transaction',
    ...settings,
  ];
  const cwd = temporaryFolder(
    { 'pgbouncer.ini': `${lines.join('\n')}\n`, users: `"${username}" "${password}"\n` },
    user,
  );
  // Newer versions wait for their clients on SIGTERM and SIGINT.
  const bouncer = await supervise(join(bin, 'pgbouncer'), ['pgbouncer.ini'], { cwd, env, ...user }, 'SIGKILL');
  return { ...server, port, url: server.url.replace(`:${server.port}/`, `:${port}/`), ...bouncer };
}

/** Starts an empty Redis that asks for a password and keeps nothing across a restart. */
export async function startRedis({ tls }: ServerOptions = {}): Promise<TestServer> {
  const { bin, env } = await findServer('redis');
  const [port, password] = [await freePort(), newPassword()];
  const cwd = temporaryFolder({ cert: tls?.cert, key: tls?.key });
  const secure = {
    port: 0,
    'tls-port': port,
    'tls-cert-file': 'cert',
    'tls-key-file': 'key',
    'tls-auth-clients': 'no',
  };
  const all = { bind: host, port, requirepass: password, save: '', ...(tls && secure) };
  const args = Object.entries(all).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const server = await supervise(join(bin, 'redis-server'), args, { cwd, env }, 'SIGTERM');
  return { host, port, password, url: `${tls ? 'rediss' : 'redis'}://:${password}@${host}:${port}`, ...server };
}

/** Starts a Prometheus with these `scrape_configs`, which scrapes every second. */
export async function startPrometheus(scrapeConfigs: object[]) {
  const { bin, env } = await findServer('prometheus');
  const global = { scrape_interval: '1s' };
  const cwd = temporaryFolder({ 'prometheus.yml': JSON.stringify({ global, scrape_configs: scrapeConfigs }) });
  const address = `${host}:${await freePort()}`;
  const args = ['--config.file=prometheus.yml', '--storage.tsdb.path=data', `--web.listen-address=${address}`];
  await supervise(join(bin, 'prometheus'), args, { cwd, env }, 'SIGTERM');
  return {
    /** The series that a PromQL expression gives now. */
    async query(query: string): Promise<{ labels: Record<string, string>; value: number }[]> {
      const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
      const { data, error } = await response.json();
      if (error) throw new Error(error);
      return data.result.map(({ metric, value }) => ({ labels: metric, value: Number(value[1]) }));
    },
    /** Runs `promtool`, and rejects with its output if it finds a problem. */
    async promtool(args: string[], input = ''): Promise<void> {
      const running = run(join(bin, 'promtool'), args, { cwd, env });
      running.child.stdin!.end(input);
      await running;
    },
  };
}

/**
 * A loopback port that nothing listens on. It lies below the range that the system hands out by itself, so no
 * outgoing connection takes it while its server is stopped.
 */
export async function freePort(): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(12_000, 26_000);
    const probe = createServer().listen(port, host);
    try {
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch (error) {
      if (attempt === 20) throw error;
    }
  }
}

async function supervise(command: string, args: string[], options: SpawnOptions, stopSignal: NodeJS.Signals) {
  let running: { child: ChildProcess; closed: Promise<unknown> } | undefined;

  const start = () =>
    new Promise<void>((resolve, reject) => {
      if (running) return resolve();
      const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
      let log = '';
      const read = (text: Buffer) => {
        log = (log + String(text)).slice(-4000);
        if (/ready to accept connections|process up: PgBouncer|ready to receive web requests/i.test(log)) resolve();
      };
      child.stdout.on('data', read);
      child.stderr.on('data', read);
      child.on('error', reject).on('close', () => reject(new Error(`${command} did not start:\n${log}`)));
      running = { child, closed: new Promise((closed) => child.on('close', closed)) };
    });

  const stop = async () => {
    running?.child.kill(stopSignal);
    await running?.closed;
    running = undefined;
  };

  cleanUps.push(stop);
  await start();
  return { start, stop, restart: () => stop().then(start) };
}

async function findServer(name: string): Promise<{ bin: string; env: NodeJS.ProcessEnv }> {
  const { stdout, stderr } = await run(process.execPath, [join(__dirname, '../../scripts/find-server.mjs'), name]);
  process.stderr.write(stderr);
  const { bin, env } = JSON.parse(stdout);
  return { bin, env: { PATH: process.env.PATH, LC_ALL: 'C', ...env } };
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

function temporaryFolder(files: Record<string, string | undefined>, owner?: { uid: number; gid: number }) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-server-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) if (text) writeFileSync(join(folder, name), text, { mode: 0o600 });
  if (owner) for (const name of ['.', ...readdirSync(folder)]) chownSync(join(folder, name), owner.uid, owner.gid);
  return folder;
}

function newPassword() {
  return `pw${randomBytes(9).toString('hex')}`;
}
