import type { Context } from '../base/context.js';
import { repeat, type Stop } from '../base/jobs/repeat.js';
import { startJobRunner } from '../base/jobs/runner.js';
import { heapShrinker } from '../base/memory.js';
import { startLightCopies } from '../core/media/light/upkeep.js';
import { startMediaSweep } from '../core/media/sweep.js';
import { startMediaUpkeep } from '../core/media/upkeep.js';
import { requestRederiving, startRederiving } from '../core/notes/writing/rederive.js';
import { startScheduler } from '../core/notes/writing/scheduler.js';
import { startPeopleSweep } from '../core/people/sweep.js';
import { startSessionCleanup } from '../core/sessions/cleanup.js';
import { startBackups } from '../operations/backups/schedule.js';
import { isBackingUp } from '../operations/backups/state.js';
import { isUploading } from '../operations/backups/store/state.js';
import { startCardUpkeep } from '../protocols/link-cards/upkeep.js';
import { loadFediverseIfOn } from './fediverse.js';
import { JOBS } from './jobs.js';
import { startReaderWhenUsed } from './reader.js';

const SHRINK_INTERVAL_MS = 10_000;

/** Every column that holds the address of a person. Each needs an index. */
const POINT_TO_PEOPLE = [
  'mentions.account',
  'mention_accounts.account',
  'private_messages.account',
  'private_answers.account',
  'fediverse_accounts.id',
  'activity.account',
];

/** What every worker does beside serving. */
export function startBackground(context: Context): Stop[] {
  return [
    startScheduler(context, loadFediverseIfOn),
    startJobRunner(context, JOBS),
    startSessionCleanup(context),
    startMediaSweep(context),
    startMediaUpkeep(context, requestRederiving),
    startLightCopies(context, () => isBackingUp(context.config) || isUploading(context.config)),
    startPeopleSweep(context, POINT_TO_PEOPLE),
    startCardUpkeep(context),
    startBackups(context),
    startRederiving(context),
    startReaderWhenUsed(context),
    repeat(context.log, 'heap', SHRINK_INTERVAL_MS, heapShrinker()),
  ];
}
