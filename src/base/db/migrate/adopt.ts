import { UserError } from '../../errors.js';
import { type Connection, connect } from '../open.js';
import { readAudit } from './audit.js';
import type { Migration } from './files.js';
import { describeSchema } from './schema.js';
import { loadStep } from './step.js';

export const DIFFERENCES_SHOWN = 30;

/** The migrations that a database with no ledger already has, found by replaying them on an empty one. */
export async function recogniseSchema(connection: Connection, migrations: Migration[]): Promise<Migration[]> {
  const actual = describeSchema(connection);
  const differences = (await schemaVersions(migrations)).map((expected) => [
    ...actual.filter((fact) => !expected.includes(fact)).map((fact) => `  unexpected: ${fact}`),
    ...expected.filter((fact) => !actual.includes(fact)).map((fact) => `  missing:    ${fact}`),
  ]);

  // A migration that changes only data leaves no mark on the schema, but a reset has noted how far the ledger went.
  const lastRun = readAudit(connection).findLast((run) => run.migrations.length > 0);
  const noted = lastRun?.action === 'reset' ? lastRun.migrations.length : 0;
  if (differences[noted - 1]?.length === 0) return migrations.slice(0, noted);

  const sizes = differences.map((lines) => lines.length);
  const closest = sizes.lastIndexOf(Math.min(...sizes));
  const lines = differences[closest] ?? [];
  if (lines.length === 0) return migrations.slice(0, closest + 1);
  const more = lines.length - DIFFERENCES_SHOWN;
  throw new UserError(
    [
      `The database ${connection.name} has tables but no record of migrations, and its schema matches no version of StarPunk's. The closest is ${migrations[closest]?.name}:`,
      ...lines.slice(0, DIFFERENCES_SHOWN),
      ...(more > 0 ? [`  and ${more} more`] : []),
      'Check DATABASE_PATH. If it is the right file, undo those differences.',
    ].join('\n'),
  );
}

async function schemaVersions(migrations: Migration[]): Promise<string[][]> {
  const scratch = connect(':memory:').exec('PRAGMA foreign_keys = OFF; BEGIN');
  const versions: string[][] = [];
  for (const migration of migrations) {
    const step = await loadStep(migration, 'up');
    await step(scratch);
    versions.push(describeSchema(scratch));
  }
  scratch.close();
  return versions;
}
