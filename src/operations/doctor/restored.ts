import { existsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import { type Connection, tableExists } from '../../base/db/open.js';
import { standingOf } from '../backups/careful/standing.js';
import { heldPageUrl, howToEndPause, pauseInWords } from '../backups/careful/words.js';
import { inspect } from '../backups/site/fingerprint.js';
import { type Finding, warning } from './finding.js';

function hasHeldJobs(connection: Connection): boolean {
  return (
    tableExists(connection, 'jobs') && Boolean(connection.prepare("SELECT 1 FROM jobs WHERE state = 'held'").get())
  );
}

/** What waits for the owner after a restore. It knows of a pause before the server's first start too. */
export function checkRestored(config: Config): { isPaused: boolean; findings: Finding[] } {
  if (!existsSync(config.DATABASE_PATH)) return { isPaused: false, findings: [] };
  return inspect(config.DATABASE_PATH, (connection) => {
    const { after: home } = standingOf(connection, config);
    const findings = home.isPaused ? [warning('restore', pauseInWords(home), howToEndPause(config, home))] : [];
    if (hasHeldJobs(connection)) {
      findings.push(warning('restore', 'Some deliveries are held.', `Send or drop them on ${heldPageUrl(config)}`));
    }
    return { isPaused: home.isPaused, findings };
  });
}
