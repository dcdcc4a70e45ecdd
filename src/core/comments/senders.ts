import ipaddr from 'ipaddr.js';
import type { Db } from '../../base/db/db.js';
import { DAY_MS, MINUTE_MS } from '../../base/quantities.js';
import { sign } from './signing.js';

/** Comments from one sender, on all workers together. */
export const SENDER_LIMITS = [
  { count: 5, within: 'ten minutes', withinMs: 10 * MINUTE_MS },
  { count: 20, within: 'a day', withinMs: DAY_MS },
];

/** One household has a whole /56 of IPv6 to itself, which is seven bytes. */
function networkOf(ip: string): string {
  return ipaddr.isValid(ip) ? ipaddr.process(ip).toByteArray().slice(0, 7).join() : 'unknown';
}

/** 24 bits: two commenters rarely share them, but hundreds of addresses do, so even the key gives none back. */
export function senderOf(db: Db, ip: string): string {
  return sign(db, `sender ${networkOf(ip)}`).slice(0, 4);
}

export function hasSentTooMany(db: Db, sender: string): boolean {
  const sql = 'SELECT 1 FROM comments_sent WHERE sender = ? AND sent_at > ? LIMIT 1 OFFSET ?';
  return SENDER_LIMITS.some(({ count, withinMs }) => db.get(sql, sender, Date.now() - withinMs, count - 1));
}

export function countSent(db: Db, sender: string): void {
  db.run('DELETE FROM comments_sent WHERE sent_at <= ?', Date.now() - DAY_MS);
  db.run('INSERT INTO comments_sent (sender, sent_at) VALUES (?, ?)', sender, Date.now());
}
