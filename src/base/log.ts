import type { Logger } from 'pino';
import type { Config } from './config/config.js';
import { requirePackage } from './package.js';

export type Log = Logger;

/** JSON lines, or readable lines on a terminal. */
export function createLog(level: Config['LOG_LEVEL'], output: 'stdout' | 'stderr' = 'stdout'): Log {
  const pino: typeof import('pino') = requirePackage('pino');
  const { fd, isTTY } = process[output];
  const stream: import('pino').DestinationStream = isTTY
    ? requirePackage('pino-pretty')({ destination: fd, sync: true, ignore: 'pid', singleLine: true })
    : // Synchronous, so that the last words of a dying process arrive. A full log disk must not end it.
      pino.destination({ dest: fd, sync: true, maxLength: 1 << 20 }).on('error', () => {});
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      // What a terminal would obey: JSON leaves C1 controls as they are, and the readable form unescapes ESC.
      hooks: { streamWrite: (line) => line.replace(/[\u007F-\u009F]/g, '\uFFFD').replaceAll('\\u001b', '\\ufffd') },
      formatters: { level: (label) => ({ level: label }) },
    },
    stream,
  );
}

/** A command logs only trouble, and to stderr, because stdout carries its result. */
export function commandLog({ LOG_LEVEL }: Config): Log {
  return createLog(LOG_LEVEL === 'info' ? 'warn' : LOG_LEVEL, 'stderr');
}
