import type { Config } from '../../../base/config/config.js';
import { StateFile } from '../state-file.js';

export const DAMAGED_ROUTE = '/admin/media/damaged';

const report = new StateFile<string[]>('damaged-media.json');

/** The names of the files that were damaged at the last look. It is quick enough for every admin page. */
export function reportedDamage(config: Config): string[] {
  const names = report.read(config);
  return Array.isArray(names) ? names : [];
}

export function reportDamage(config: Config, damaged: { name: string }[]): void {
  const names = damaged.map(({ name }) => name);
  if (names.join() !== reportedDamage(config).join()) report.save(config, names);
}
