import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import type { Outcome, Payloads } from '../../base/jobs/job.js';
import { endFailure, reportFailure, standingFailure } from '../../core/activity/failures.js';
import { listTargets, type Target } from './targets.js';

/** Call it inside a write, like the others here. */
export function reportSignedOut(db: Db, { uid, name }: Pick<Target, 'uid' | 'name'>, detail: string): void {
  reportFailure(db, `account ${uid}`, {
    headline: `${name} needs connecting again.`,
    detail,
    route: '/admin/accounts',
  });
}

export function endSignedOut(db: Db, uid: string): void {
  endFailure(db, `account ${uid}`);
}

export function endCopyFailure(db: Db, id: number): void {
  endFailure(db, `copy ${id}`);
}

const isSignedOut = (db: Db, uid: string): boolean => standingFailure(db, `account ${uid}`) !== undefined;

/** Copies that fail because their account is turned away have that account's one line. */
export function reportCopy({ db }: Context, { copy, account }: Payloads['copy-note'], outcome: Outcome): void {
  const target = listTargets(db).find(({ uid }) => uid === account);
  if (!target || outcome.state !== 'failed') endCopyFailure(db, copy);
  else if (!isSignedOut(db, account)) {
    const noteId = db.get<{ id: number | null }>('SELECT note_id AS id FROM copies WHERE id = ?', copy)?.id;
    const route = noteId ? `/admin/notes/${noteId}` : '/admin/jobs?state=failed';
    const headline = `A copy on ${target.name} failed.`;
    reportFailure(db, `copy ${copy}`, { headline, detail: outcome.result, route, noteId });
  }
}
