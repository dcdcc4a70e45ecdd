import { parentPort, workerData } from 'node:worker_threads';
import { UserError } from '../../errors.js';
import { applyPending } from './apply.js';
import { explainFailure } from './failure.js';
import { MigrationLock, type Notify } from './lock.js';
import type { ThreadInput, ThreadMessage } from './thread-start.js';

const { config, migrations, waited }: ThreadInput = workerData;
const post = (message: ThreadMessage): void => parentPort?.postMessage(message);
const notify: Notify = (...line) => post({ kind: 'log', line });

try {
  const applied = await new MigrationLock(config.DATABASE_PATH, notify, waited).hold(
    (connection) => applyPending(connection, { config, migrations, waited, notify }),
    () => post({ kind: 'waiting' }),
  );
  post({ kind: 'done', applied, waited });
} catch (error) {
  const failure = explainFailure(error, config.DATABASE_PATH);
  if (!(failure instanceof UserError)) throw failure;
  post({ kind: 'refused', reason: failure.message });
}
