import { VernalError } from '@vernal/boot';
import { messageOf } from '@vernal/boot/internal';

/** Why a port could not be opened. */
export type ListenFailure = 'in-use' | 'forbidden' | 'unknown-address' | 'other';

const FAILURES: Record<string, ListenFailure> = {
  EADDRINUSE: 'in-use',
  EACCES: 'forbidden',
  EPERM: 'forbidden',
  EADDRNOTAVAIL: 'unknown-address',
  EAFNOSUPPORT: 'unknown-address',
  ENOTFOUND: 'unknown-address',
  EAI_AGAIN: 'unknown-address',
};

/** The web server could not open its port. */
export class ListenError extends VernalError {
  override readonly name = 'ListenError';
  readonly code = 'LISTEN';
  readonly port: number;
  /** `server.address`, or `undefined` for every interface. */
  readonly address: string | undefined;
  /** Why the port could not be opened. */
  readonly reason: ListenFailure;

  constructor(port: number, address: string | undefined, cause: unknown) {
    const reason = FAILURES[String((Object(cause) as NodeJS.ErrnoException).code)] ?? 'other';
    const place = address ? `${port} of ${address}` : `${port}`;
    const messages: Record<ListenFailure, string> = {
      'in-use': `Port ${place} is already in use.`,
      forbidden: `This process is not allowed to open port ${place}.`,
      'unknown-address': `${address} is not an address of this machine.`,
      other: `Port ${place} could not be opened: ${messageOf(cause)}`,
    };
    super(messages[reason], { cause });
    this.port = port;
    this.address = address;
    this.reason = reason;
  }
}

/** The certificate, its key or another TLS setting cannot be used. */
export class CertificateError extends VernalError {
  override readonly name = 'CertificateError';
  readonly code = 'CERTIFICATE';
  /** The setting at fault, such as `server.ssl.certificate`. */
  readonly key: string;
  /** The file that the setting names, if it names one. */
  readonly file: string | undefined;

  constructor(key: string, problem: string, { file, cause }: { file?: string; cause?: unknown } = {}) {
    super(file ? `${key} names ${file}, which ${problem}.` : `${key} ${problem}.`, cause ? { cause } : undefined);
    this.key = key;
    this.file = file;
  }
}
