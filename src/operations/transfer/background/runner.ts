import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Config } from '../../../base/config/config.js';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { repeat } from '../../../base/jobs/repeat.js';
import { optionsAdvisedIn } from '../advice.js';
import type { ImportOptions, Progress } from '../pipeline/import.js';
import { type Ending, findRun, insertRun, recordEnding, recordProgress, removeRun, type Upload } from './store.js';
import { removeUpload, uploadPath } from './uploads.js';

export interface Task {
  config: Config;
  path: string;
  options: ImportOptions;
}

type Message = { progress: Progress } | Ending;

const REPORT_MS = 1000;

export function refuseWhileRunning({ db }: Context): void {
  if (findRun(db)?.state === 'running') throw new HttpError(409, 'An import is running. Wait until it has finished.');
}

function runChild(task: Task, onProgress: (progress: Progress) => void): Promise<Ending> {
  const child = fork(fileURLToPath(new URL('../../../program/import-process.js', import.meta.url)), { execArgv: [] });
  let ending: Ending = { error: 'The import was stopped from outside, or ran out of memory.' };
  child.on('message', (message: Message) => {
    if ('progress' in message) onProgress(message.progress);
    else ending = message;
  });
  // A server that is told to stop does not wait for it.
  child.unref();
  child.channel?.unref();
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => resolve(ending));
    child.send(task);
  });
}

/** The file then stays, so that it need not be uploaded again. Otherwise it goes: it may hold private messages. */
function mayBeNeededAgain({ dryRun, author, permalink, encoding }: ImportOptions, ending: Ending): boolean {
  if ('error' in ending || dryRun || author || permalink || encoding) return true;
  return optionsAdvisedIn(ending.summary).length > 0;
}

/** Writes the child's progress to the database, where every worker sees it. */
async function supervise(context: Context, id: number, upload: Upload, options: ImportOptions): Promise<void> {
  const { config, db, log } = context;
  let progress: Progress = { done: 0 };
  const stop = repeat(log, 'import progress', REPORT_MS, () => db.write(() => recordProgress(db, id, progress)));
  const ending = await runChild({ config, path: uploadPath(config, upload), options }, (latest) => {
    progress = latest;
  }).finally(stop);
  if (!mayBeNeededAgain(options, ending)) await removeUpload(config, upload);
  await db.write(() => recordEnding(db, id, ending), 60_000);
}

/** Resolves once the import has begun. There is one at a time, across all workers. */
export async function startImport(context: Context, upload: Upload, options: ImportOptions): Promise<void> {
  const { config, db, log } = context;
  const { id, former } = await db.write(() => {
    refuseWhileRunning(context);
    return { former: findRun(db), id: insertRun(db, upload, options) };
  });
  supervise(context, id, upload, options).catch((error) => log.error({ err: error }, 'An import failed'));
  if (former && former.folder !== upload.folder) await removeUpload(config, former);
}

/** Forgets the last import, and removes its file. */
export async function forgetImport(context: Context): Promise<void> {
  const { config, db } = context;
  const run = await db.write(() => {
    refuseWhileRunning(context);
    const last = findRun(db);
    removeRun(db);
    return last;
  });
  if (run) await removeUpload(config, run);
}
