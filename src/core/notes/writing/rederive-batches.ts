import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { advanceGeneration } from '../../../base/db/generation.js';
import { repeat } from '../../../base/jobs/repeat.js';
import { recountMonths } from '../listing/indexing.js';
import { type Cursor, readWindow } from '../listing/paging.js';
import type { Note } from '../note.js';
import { valuesOf } from '../properties.js';
import { type Content, renderContentSafely } from '../rendering/content.js';
import { type Rendered, renderNote } from '../rendering/render.js';
import { findNote } from '../store.js';
import { storeRendering } from './rebuild.js';

/** One batch is one transaction, during which this worker answers nobody and no other writes. */
const BATCH = { notes: 40, bytes: 32_000 };
/** How long after a kill another worker takes over. */
const CLAIM_MS = 5000;
/** Readers lose their cache at most this often. */
const OUTDATE_MS = 10_000;

type Sized = Cursor & { bytes: number };

function nextBatch(db: Db, before: Cursor | undefined): Note[] {
  const select = (clauses: string, parameters: object): Sized[] =>
    db.all(`SELECT id, published_at AS publishedAt, octet_length(properties) AS bytes ${clauses}`, parameters);
  // No one index has both the trash and the rest by date.
  const candidates = ["state <> 'deleted'", "state = 'deleted'"]
    .map((condition) => ({ source: `FROM notes WHERE ${condition}`, time: 'published_at', id: 'id' }))
    .flatMap((order) => readWindow(select, order, { before, limit: BATCH.notes }))
    .sort((a, b) => b.publishedAt - a.publishedAt || b.id - a.id);
  let room = BATCH.bytes;
  return candidates.slice(0, BATCH.notes).flatMap(({ id, bytes }) => {
    const fits = room > 0;
    room -= bytes;
    return (fits && findNote(db, id)) || [];
  });
}

/** One note that cannot be rendered must not stop the rest. */
function keepAsItIs({ log }: Context, { slug }: Note, error: unknown): undefined {
  log.warn({ err: error, slug }, 'A note could not be rendered again, and stays as it was');
  return undefined;
}

function renderOrKeep(context: Context, note: Note, content: Content | undefined): Rendered {
  try {
    return content ? renderNote(context, note.type, note.properties, content) : note;
  } catch (error) {
    return keepAsItIs(context, note, error) ?? note;
  }
}

/** Says whether any note now looks different. */
function storeBatch(context: Context, notes: Note[], contents: (Content | undefined)[]): boolean {
  const pairs = notes.map((note, index) => ({ note, content: contents[index] }));
  // The search index takes rising ids much faster.
  const changes = pairs
    .sort((a, b) => a.note.id - b.note.id)
    .map(({ note, content }) => {
      const current = findNote(context.db, note.id);
      // An edit in the meantime has already derived it.
      if (!current || !isDeepStrictEqual(current.properties, note.properties)) return false;
      return storeRendering(context, current, renderOrKeep(context, current, content));
    });
  return changes.includes(true);
}

/** Claims the work, and goes on from where it was left until it is done, asked for anew, or `signal` stops it. */
export async function rederiveNotes(context: Context, signal: AbortSignal): Promise<void> {
  const { db, log } = context;
  const worker = randomUUID();
  const claim = await db.write(() =>
    db.get<Cursor | { publishedAt: null; id: null }>(
      `UPDATE rederiving SET claimed_by = :worker, claimed_until = :now + ${CLAIM_MS} WHERE claimed_until < :now
       RETURNING published_at AS publishedAt, note_id AS id`,
      { worker, now: Date.now() },
    ),
  );
  if (!claim) return;
  log.info({ event: 'rederiving_started' }, 'Rendering and indexing the stored notes again, in the background');
  const claimUntil = (time: number): Promise<unknown> =>
    db.write(() => db.run('UPDATE rederiving SET claimed_until = ? WHERE claimed_by = ?', time, worker));
  // On a timer, or workers would for ever take a slow batch from each other.
  const stopRenewing = repeat(log, 'rederiving', CLAIM_MS / 4, () => claimUntil(Date.now() + CLAIM_MS));
  await walk(context, worker, claim.id === null ? undefined : claim, signal).finally(stopRenewing);
  if (signal.aborted) await claimUntil(0);
}

async function walk(context: Context, worker: string, from: Cursor | undefined, signal: AbortSignal): Promise<void> {
  const { db } = context;
  let cursor = from;
  let [outdatedAt, isCacheBehind] = [0, false];
  while (!signal.aborted) {
    const start = performance.now();
    const notes = db.read(() => nextBatch(db, cursor));
    const last = notes.at(-1);
    if (!last) return finish(context, worker);
    const contents = await Promise.all(
      notes.map((note) =>
        renderContentSafely(valuesOf(note.properties, 'content')).catch((error) => keepAsItIs(context, note, error)),
      ),
    );
    const isStillOurs = await db.write(() => {
      const now = Date.now();
      const sql = 'UPDATE rederiving SET published_at = ?, note_id = ? WHERE claimed_by = ?';
      if (db.run(sql, last.publishedAt, last.id, worker).changes === 0) return false;
      isCacheBehind = storeBatch(context, notes, contents) || isCacheBehind;
      if (isCacheBehind && now - outdatedAt > OUTDATE_MS) {
        advanceGeneration(db);
        [outdatedAt, isCacheBehind] = [now, false];
      }
      return true;
    });
    if (!isStillOurs) return;
    cursor = last;
    // Half of the time, and of the write lock, is left to others.
    await sleep(Math.min(performance.now() - start, 200));
  }
}

async function finish({ db, log }: Context, worker: string): Promise<void> {
  const isFinished = await db.write(() => {
    if (db.run('DELETE FROM rederiving WHERE claimed_by = ?', worker).changes === 0) return false;
    // Another release may have counted other notes.
    recountMonths(db);
    advanceGeneration(db);
    return true;
  });
  if (isFinished) log.info({ event: 'rederiving_complete' }, 'All notes are rendered and indexed as this release does');
}
