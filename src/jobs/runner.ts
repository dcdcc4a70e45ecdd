import type { Context } from '../context.js';
import type { Stop } from './repeat.js';
export function startJobRunner(_context: Context): Stop {
  return async () => {};
}
