import { type ChildProcess, execFile, execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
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

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Starts an empty PostgreSQL that asks for a password. `settings` are the server's own, such as `max_connections`. */
export async function startPostgres(settings: Record<string, string | number> = {}): Promise<PostgresServer> {
  const { bin, env } = await findServer('postgres');
  const [username, database, password] = ['vernal', 'postgres', newPassword()];
  const user = unprivilegedUser();
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'password'), password);
  if (user) for (const path of [cwd, join(cwd, 'password')]) chownSync(path, user.uid, user.gid);

  const options = { cwd, env, ...user };
  const account = [`--username=${username}`, '--pwfile=password', '--auth=scram-sha-256'];
  await run(join(bin, 'initdb'), ['--pgdata=data', '--no-sync', '--no-locale', '--encoding=UTF8', ...account], options);

  const port = await freePort();
  const all = { listen_addresses: host, port, unix_socket_directories: '', fsync: 'off', jit: 'off', ...settings };
  const args = ['-D', 'data', ...Object.entries(all).map(([name, value]) => `--${name}=${value}`)];
  // On SIGTERM PostgreSQL would wait for its clients to leave.
  const server = await supervise(join(bin, 'postgres'), args, options, 'SIGINT');
  const url = `postgres://${username}:${password}@${host}:${port}/${database}`;
  return { host, port, username, password, database, url, ...server };
}

/** Starts an empty Redis that asks for a password and keeps nothing across a restart. */
export async function startRedis(): Promise<TestServer> {
  const { bin, env } = await findServer('redis');
  const [port, password] = [await freePort(), newPassword()];
  const args = ['--bind', host, '--port', String(port), '--requirepass', password, '--save', ''];
  const server = await supervise(join(bin, 'redis-server'), args, { cwd: temporaryFolder(), env }, 'SIGTERM');
  return { host, port, password, url: `redis://:${password}@${host}:${port}`, ...server };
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
        if (/ready to accept connections/i.test(log)) resolve();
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

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-server-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function newPassword() {
  return `pw${randomBytes(9).toString('hex')}`;
}
