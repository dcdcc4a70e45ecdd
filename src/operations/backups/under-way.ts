import type { Stop } from '../../base/jobs/repeat.js';
import { perWorker } from '../../base/per-worker.js';

/** Each ends a process that this worker has started, for a backup or an upload. */
export const underWay = perWorker(() => new Set<Stop>());
