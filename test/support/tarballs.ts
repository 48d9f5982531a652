import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, repository } from './project.js';

/** Runs a command to its end, with this machine's variables but none of npm's or Jest's, and gives what it printed. */
export function attempt(command: string, args: string[], { cwd, env }: { cwd: string; env?: object }) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_(local_prefix|workspace))|JEST_|NODE_(ENV|PATH)$)/.test(name),
  );
  const options = { cwd, env: { ...Object.fromEntries(inherited), NO_COLOR: '1', ...env }, maxBuffer: 2 ** 26 };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(command, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

/** Like {@link attempt}, but throws unless the command succeeds. Gives its standard output. */
export async function succeed(command: string, args: string[], options: { cwd: string; env?: object }) {
  const { code, stdout, stderr } = await attempt(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** Packs the built packages into a temporary folder. `of` gives the tarball of a package such as `@vernal/boot`. */
export async function packAll() {
  const folder = createFolder();
  await succeed(process.execPath, ['scripts/pack.mjs', folder], { cwd: repository });
  const files = readdirSync(folder).map((name) => join(folder, name));
  const of = (name: string) => {
    const stem = join(folder, name.replace('@', '').replace('/', '-'));
    return files.find((file) => file.replace(/-\d+\.\d+\.\d+.*\.tgz$/, '') === stem)!;
  };
  return { folder, files, of };
}
