import type { Db } from '../../base/db/db.js';

/** A post in the reader that a note responds to. How it came decides by which one way its author is told. */
export interface CitedPost {
  address: string;
  kind: 'feed' | 'account';
  authorName: string;
}

export function findCitedPost(db: Db, address: string): CitedPost | undefined {
  const sql = 'SELECT address, kind, author_name AS authorName FROM cited_posts WHERE address = ?';
  return db.get(sql, URL.parse(address)?.href ?? address);
}

export function storeCitedPost(db: Db, post: CitedPost): void {
  const address = new URL(post.address).href;
  db.run('INSERT OR REPLACE INTO cited_posts VALUES (:address, :kind, :authorName)', { ...post, address });
}
