import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';

export interface Refusal {
  /** Of the latest such request. */
  time: number;
  method: string;
  status: number;
  reason: string;
  userAgent: string;
  /** How many requests were refused in just this way. */
  count: number;
}

export const MAX_REFUSALS = 50;
/** A worker writes at most once in this time, however many requests it refuses. */
export const REFUSAL_WRITE_MS = 1000;

/** Newest first. */
export function recentRefusals(db: Db): Refusal[] {
  return db.all(`SELECT refused_at AS time, method, status, reason, user_agent AS userAgent, count
    FROM micropub_refusals ORDER BY refused_at DESC, id DESC`);
}

function storeRefusals(db: Db, refusals: Refusal[]): void {
  for (const refusal of refusals) {
    const { changes } = db.run(
      `UPDATE micropub_refusals SET refused_at = max(refused_at, :time), count = count + :count
       WHERE method = :method AND status = :status AND reason = :reason AND user_agent = :userAgent`,
      refusal,
    );
    if (changes > 0) continue;
    db.run(
      `INSERT INTO micropub_refusals (refused_at, method, status, reason, user_agent, count)
       VALUES (:time, :method, :status, :reason, :userAgent, :count)`,
      refusal,
    );
  }
  db.run(
    'DELETE FROM micropub_refusals WHERE id NOT IN (SELECT id FROM micropub_refusals ORDER BY refused_at DESC, id DESC LIMIT ?)',
    MAX_REFUSALS,
  );
}

/** Collects one worker's refusals. The first is written at once, and those that follow it closely in batches. */
export class RefusalRecorder {
  readonly #pending = new Map<string, Refusal>();
  #resting = false;

  record(context: Context, refusal: Omit<Refusal, 'time' | 'count'>): void {
    const key = JSON.stringify(refusal);
    const count = (this.#pending.get(key)?.count ?? 0) + 1;
    this.#pending.delete(key);
    this.#pending.set(key, { ...refusal, time: Date.now(), count });
    const [oldest = ''] = this.#pending.keys();
    if (this.#pending.size > MAX_REFUSALS) this.#pending.delete(oldest);
    if (!this.#resting) void this.#write(context);
  }

  async #write(context: Context): Promise<void> {
    const { db, log } = context;
    this.#resting = this.#pending.size > 0 && db.connection.open;
    if (!this.#resting) return;
    const refusals = [...this.#pending.values()];
    this.#pending.clear();
    try {
      await db.write(() => storeRefusals(db, refusals));
    } catch (error) {
      log.warn({ err: error }, 'The list of refused Micropub requests could not be updated');
    }
    setTimeout(() => this.#write(context), REFUSAL_WRITE_MS).unref();
  }
}
