// `vernal dev` has Node.js run this before the application's main file.
import { readSync } from 'node:fs';
import { Socket } from 'node:net';
import { CONTROL_FD, DEV_VARIABLE, LOADED_FILES_FD } from './dev/protocol.js';
import { installHooks } from './node/install.js';

const isSupervised = process.env[DEV_VARIABLE] !== undefined;
delete process.env[DEV_VARIABLE];
installHooks(isSupervised ? { reportTo: LOADED_FILES_FD, warmsUp: true } : {});

if (isSupervised) {
  if (readSync(CONTROL_FD, Buffer.alloc(1)) === 0) process.exit();
  const stop = (): void => void process.kill(process.pid, 'SIGTERM');
  new Socket({ fd: CONTROL_FD })
    .on('close', stop)
    .on('error', () => {})
    .resume()
    .unref();
}
