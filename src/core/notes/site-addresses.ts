import type { Db } from '../../base/db/db.js';
import { percentDecode } from '../../base/http/urls.js';
import { SITE } from './links.js';

const PERMALINK = /(\/notes)?\/([^/]+)$/;
const LINK_TO_PERMALINK = new RegExp(`href="${SITE}(/notes)?/[^/"]+"`);

export function linksToOwnNote(html: string): boolean {
  return LINK_TO_PERMALINK.test(html);
}

/** Every `BASE_URL` under which a note has linked to another. */
export function siteAddresses(db: Db): string[] {
  return db.all<{ url: string }>('SELECT url FROM site_addresses ORDER BY url').map(({ url }) => url);
}

export function rememberSiteAddress(db: Db, url: string): void {
  db.run('INSERT OR IGNORE INTO site_addresses (url) VALUES (?)', url);
}

/** A note's source keeps the address that its author wrote. Without this, an edit after a move would break a thread. */
export function followMove(db: Db, url: string): string {
  const match = PERMALINK.exec(url.replace(/[?#].*/, ''));
  if (!match) return url;
  const { index: at, 1: folder, 2: slug = '' } = match;
  const isOurs =
    db.get('SELECT 1 FROM site_addresses WHERE url = ?', url.slice(0, at + 1)) &&
    // Anything else at the top of a former address may belong to whatever is there now.
    (folder || db.get("SELECT 1 FROM notes WHERE slug = ? AND post_type = 'page'", percentDecode(slug)));
  return isOurs ? SITE + url.slice(at) : url;
}
