import type { Context } from '../context.js';
import type { Stop } from '../jobs/repeat.js';
export function startMediaSweep(_context: Context): Stop {
  return async () => {};
}
