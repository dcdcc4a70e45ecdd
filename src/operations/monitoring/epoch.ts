import type { Db } from '../../base/db/db.js';

/** Makes every worker drop what it has measured. Call it inside a write. */
export function forgetMeasurements(db: Db): void {
  db.run('UPDATE site_state SET monitoring_epoch = monitoring_epoch + 1 WHERE id = 1');
}

export function monitoringEpoch(db: Db): number {
  return db.get<{ epoch: number }>('SELECT monitoring_epoch AS epoch FROM site_state WHERE id = 1')?.epoch ?? 0;
}
