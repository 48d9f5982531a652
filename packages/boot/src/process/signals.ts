/** The signals that stop an application, with their numbers. */
const SIGNALS = { SIGINT: 2, SIGTERM: 15 } as const;

/** A signal that stops an application. */
export type StopSignal = keyof typeof SIGNALS;

/** An application that a signal stops. */
export interface Stoppable {
  /** Gives up starting, at once. Tells whether it was ready. */
  interrupt(signal: StopSignal): boolean;
  /** Closes the context and flushes the log. Tells whether that went cleanly. */
  stop(): Promise<boolean>;
}

/** Within this time a second Ctrl-C is the first one again: a terminal signals npm too, and npm passes it on. */
const ECHO = 200;

const applications = new Set<Stoppable>();
let received: { readonly signal: StopSignal; readonly at: number } | undefined;
let wasCutShort = false;

/** Lets the one handler that all applications share stop this one. */
export function stopOnSignal(application: Stoppable): void {
  if (applications.size === 0 && !received) for (const signal of signals()) process.on(signal, onSignal);
  if (applications.has(application)) return;
  applications.add(application);
  // One that begins while the others stop would be ended with its beans open.
  if (received) interrupt(application, received.signal);
}

/** Takes an application off the handler, and the handler off the process with the last one. */
export function ignoreSignals(application: Stoppable): void {
  if (!applications.delete(application) || applications.size > 0 || received) return;
  for (const signal of signals()) process.off(signal, onSignal);
}

function onSignal(signal: StopSignal): void {
  if (!received) void stopAll(signal);
  else if (!isEcho(signal, received.signal, received.at)) process.exit(128 + SIGNALS[signal]);
}

async function stopAll(signal: StopSignal): Promise<void> {
  received = { signal, at: Date.now() };
  const newestFirst = [...applications].reverse();
  for (const application of newestFirst) interrupt(application, signal);
  let isClean = true;
  for (const application of newestFirst) isClean = (await application.stop()) && isClean;
  process.exit(wasCutShort ? 128 + SIGNALS[signal] : isClean ? 0 : 1);
}

function interrupt(application: Stoppable, signal: StopSignal): void {
  if (!application.interrupt(signal)) wasCutShort = true;
}

function isEcho(signal: StopSignal, first: StopSignal, at: number): boolean {
  if (signal !== 'SIGINT' || first !== 'SIGINT' || Date.now() - at > ECHO) return false;
  return (require('node:tty') as typeof import('node:tty')).isatty(0);
}

function signals(): StopSignal[] {
  return Object.keys(SIGNALS) as StopSignal[];
}
