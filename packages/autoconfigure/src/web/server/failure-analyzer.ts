import { type FailureAnalysis, type FailureAnalyzer, type FailureContext, VernalError } from '@vernal/boot';
import type { CertificateError, ListenError, ListenFailure } from './errors.js';

const ACTIONS: Record<ListenFailure, string> = {
  'in-use': 'Stop the process that listens there, or set server.port to another port. 0 picks a free one.',
  forbidden: 'Set server.port to another port. Those below 1024 usually need privileges.',
  'unknown-address': "Set server.address to one of this machine's addresses, or leave it out to listen on all of them.",
  other: 'Check server.port and server.address.',
};

/** Explains a port that cannot be opened and a certificate that cannot be used. */
export class WebServerFailureAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { environment }: FailureContext): FailureAnalysis | undefined {
    if (!(error instanceof VernalError)) return undefined;
    const explain = (key: string, action: string): FailureAnalysis => ({
      description: error.message,
      locations: [environment?.getOrigin(key)?.toString()],
      action,
    });
    // By code: importing the classes would split them off into one more file for every web application to load.
    const known = error as ListenError | CertificateError;
    if (known.code === 'LISTEN') {
      return explain(known.reason === 'unknown-address' ? 'server.address' : 'server.port', ACTIONS[known.reason]);
    }
    if (known.code === 'CERTIFICATE') {
      return explain(known.key, `Check ${known.key}, or set server.ssl.enabled to false to serve plain HTTP.`);
    }
    return undefined;
  }
}
