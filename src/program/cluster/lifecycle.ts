import { type Config, configWarnings } from '../../base/config/config.js';
import type { Log } from '../../base/log.js';
import { VERSION } from '../../base/package.js';

/** How long requests get to finish at a stop. Container engines kill after 10 s. */
export const DRAIN_MS = 8000;

/** EX_SOFTWARE. Service managers are told not to restart after 1, which is a refusal that would only be repeated. */
export const CRASHED = 70;

/** Node's own code for an uncaught error is 1. */
export function exitOnCrash(): void {
  process.on('uncaughtException', (error) => {
    console.error(error);
    process.exit(CRASHED);
  });
}

/** What a worker tells the primary. */
export type Report = { status: 'ready' } | { status: 'failed'; reason: string };

/** The handlers stay, so that a second signal (a terminal and the primary both send one) does not cut the drain short. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });
}

export function logReady(config: Config, log: Log): void {
  for (const warning of configWarnings(config)) log.warn(warning);
  const { HOST: host, PORT: port, WORKERS: workers } = config;
  log.info({ event: 'ready', version: VERSION, host, port, workers }, `StarPunk is serving ${config.BASE_URL}`);
}
