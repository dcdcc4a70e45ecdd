import type { Db } from '../../base/db/db.js';
import { SITE } from './links.js';

const PERMALINK = /\/notes\/[^/]+$/;

/** Every `BASE_URL` under which a note has linked to another. */
export function siteAddresses(db: Db): string[] {
  return db.all<{ url: string }>('SELECT url FROM site_addresses ORDER BY url').map(({ url }) => url);
}

export function rememberSiteAddress(db: Db, url: string): void {
  db.run('INSERT OR IGNORE INTO site_addresses (url) VALUES (?)', url);
}

/** A note's source keeps the address that its author wrote. Without this, an edit after a move would break a thread. */
export function followMove(db: Db, url: string): string {
  const at = url.replace(/[?#].*/, '').search(PERMALINK);
  const isOurs = at > 0 && db.get('SELECT 1 FROM site_addresses WHERE url = ?', url.slice(0, at + 1));
  return isOurs ? SITE + url.slice(at) : url;
}
