import type { Context } from '../../base/context.js';
import type { Stop } from '../../base/jobs/repeat.js';

/** Ends the backup that this worker is making, if it is making one. */
export const underWay = new WeakMap<Context, Stop>();
