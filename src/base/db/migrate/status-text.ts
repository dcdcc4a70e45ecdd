import type { AuditEntry } from './audit.js';
import type { MigrationStatus } from './status.js';

const STATES: Record<MigrationStatus['state'], string> = {
  fresh: 'is not set up yet',
  unrecorded: 'has no record of migrations, and will be adopted',
  pending: 'has migrations pending',
  current: 'is up to date',
  refused: 'cannot be migrated',
};

const moment = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '');

function historyLine({ at, action, migrations, snapshot }: AuditEntry): string {
  const saved = snapshot ? `  (${snapshot})` : '';
  return `  ${moment(at)}  ${action.padEnd(5)}  ${migrations.join(', ')}${saved}`;
}

export function statusText({
  database,
  state,
  problems,
  applied,
  recognised,
  pending,
  audit,
}: MigrationStatus): string {
  const width = Math.max(...applied.map((entry) => entry.migration_name.length));
  const files = [
    ...applied.map(
      (entry) =>
        `  applied  ${entry.migration_name.padEnd(width)}  ${moment(entry.applied_at)}  ${entry.duration_ms} ms`,
    ),
    ...recognised.map((name) => `  present  ${name}`),
    ...pending.map((name) => `  pending  ${name}`),
  ];
  const sections = [
    [`${database} ${STATES[state]}.`, ...problems],
    files.length > 0 ? ['Migrations', ...files] : [],
    audit.length > 0 ? ['History', ...audit.map(historyLine)] : [],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
