import { existsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import { UserError } from '../../base/errors.js';
import { type Destination, destinationOf, missingSettings } from '../backups/store/destination.js';
import { inspectSettings } from '../backups/store/inspection.js';
import { OBJECTS } from '../backups/store/layout.js';
import { readUploadState, uploadFailure } from '../backups/store/state.js';
import { utcMinute } from '../backups/summary.js';
import { type Finding, ok, warning } from './finding.js';

const CHECK = 'backups';
const SEND_NOW = 'Press "Back up now" on /admin/backups.';

/** Reads only: it asks the store for a listing. */
async function checkDestination(config: Config, destination: Destination): Promise<Finding> {
  const { access } = destination;
  const failure = uploadFailure(config, destination);
  if (failure) return warning(CHECK, `The last backup did not reach ${access.url}. ${failure}`);
  const { listObjects } = await import('../../protocols/s3/objects.js');
  const { BRISK } = await import('../../protocols/s3/requests.js');
  const state = readUploadState(config, destination);
  const manifest = `${state?.newest?.path ?? 'none'}/${OBJECTS.manifest}`;
  try {
    const objects = await listObjects({ config, access, patience: BRISK }, manifest);
    if (!state?.newest) {
      if (state?.is_running) return ok(CHECK, `The first backup is being sent to ${access.url}.`);
      return warning(CHECK, `No backup has been sent to ${access.url} yet from this machine.`, SEND_NOW);
    }
    const subject = `The backup from ${utcMinute(state.newest.made_at)}`;
    // An upload under way may just have dropped it for a newer one.
    if (objects.has(manifest) || state.is_running) return ok(CHECK, `${subject} is also in ${access.url}, encrypted.`);
    return warning(CHECK, `${subject} is no longer in ${access.url}.`, SEND_NOW);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return warning(CHECK, `The store ${access.url} cannot be read. ${error.message}`);
  }
}

/** With no store and no key to one, there is no finding. */
export async function checkBackupStore(config: Config): Promise<Finding | undefined> {
  if (!existsSync(config.DATABASE_PATH)) return undefined;
  const [destination, missing] = inspectSettings(
    config,
    (site) => [destinationOf(site), missingSettings(site)] as const,
  );
  if (destination) return checkDestination(config, destination);
  // Keys alone are what a restore leaves, if the lost site had its store in its settings.
  if (missing.includes('BACKUP_S3_URL') && missing.includes('BACKUP_S3_ACCESS_KEY')) return undefined;
  const fix = 'Finish setting it up on /admin/backups, or in the settings.';
  return warning(CHECK, `No backup is sent to the store, for want of ${missing.join(' and ')}.`, fix);
}
