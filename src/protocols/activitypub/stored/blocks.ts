import type { Db } from '../../../base/db/db.js';
import { isBlocked } from './accounts.js';

/** A `Block` that was sent, and still stands. */
export interface Block {
  id: string;
  account: string;
  inbox: string;
}

export function storeBlock(db: Db, block: Block): void {
  db.run('INSERT OR REPLACE INTO fediverse_blocks VALUES (:account, :inbox, :id)', block);
}

export function removeBlock(db: Db, account: string): void {
  db.run('DELETE FROM fediverse_blocks WHERE account = ?', account);
}

/** Those that no rule calls for any more. */
export function liftedBlocks(db: Db): Block[] {
  const blocks = db.all<Block>('SELECT block_id AS id, account, inbox FROM fediverse_blocks');
  return blocks.filter(({ account }) => !isBlocked(db, account));
}
