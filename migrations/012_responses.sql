-- `via` is the way that a response came. `account` and `remote_id` are as its service vouches for them.
-- `aliases` are the other addresses that it claims, as JSON.
ALTER TABLE mentions ADD COLUMN via TEXT NOT NULL DEFAULT 'webmention';
ALTER TABLE mentions ADD COLUMN account TEXT NOT NULL DEFAULT '';
ALTER TABLE mentions ADD COLUMN handle TEXT NOT NULL DEFAULT '';
ALTER TABLE mentions ADD COLUMN remote_id TEXT NOT NULL DEFAULT '';
ALTER TABLE mentions ADD COLUMN warning TEXT NOT NULL DEFAULT '';
ALTER TABLE mentions ADD COLUMN aliases TEXT NOT NULL DEFAULT '[]';
ALTER TABLE mentions ADD COLUMN approved_at INTEGER NOT NULL DEFAULT 0;
CREATE INDEX mentions_by_account ON mentions (account, note_id);
CREATE INDEX mentions_by_remote_id ON mentions (remote_id);
CREATE INDEX mentions_pending ON mentions (via, type, domain) WHERE status = 'pending';

CREATE TABLE mention_accounts (
  account TEXT PRIMARY KEY,
  handle TEXT NOT NULL,
  rule TEXT NOT NULL CHECK (rule IN ('trusted', 'blocked'))
) STRICT, WITHOUT ROWID;

-- What was sent to the owner alone, or to its author's followers. It is kept apart, so that nothing can approve it.
CREATE TABLE private_messages (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  remote_id TEXT NOT NULL UNIQUE,
  note_id INTEGER REFERENCES notes ON DELETE SET NULL,
  account TEXT NOT NULL,
  domain TEXT NOT NULL,
  received_at INTEGER NOT NULL,
  message TEXT NOT NULL
) STRICT;
CREATE INDEX private_messages_by_account ON private_messages (account);
CREATE INDEX private_messages_by_note ON private_messages (note_id);

-- Single pages that have changed, for every worker's cache. The others stay in it.
CREATE TABLE outdated_routes (
  sequence INTEGER PRIMARY KEY AUTOINCREMENT,
  route TEXT NOT NULL UNIQUE
) STRICT;

-- migrate:down
DROP TABLE outdated_routes;
DROP TABLE private_messages;
DROP TABLE mention_accounts;
DROP INDEX mentions_pending;
DROP INDEX mentions_by_remote_id;
DROP INDEX mentions_by_account;
-- Without its warning, such a reply would show unfolded.
UPDATE mentions SET status = 'pending' WHERE status = 'approved' AND warning <> '';
ALTER TABLE mentions DROP COLUMN approved_at;
ALTER TABLE mentions DROP COLUMN aliases;
ALTER TABLE mentions DROP COLUMN warning;
ALTER TABLE mentions DROP COLUMN remote_id;
ALTER TABLE mentions DROP COLUMN handle;
ALTER TABLE mentions DROP COLUMN account;
ALTER TABLE mentions DROP COLUMN via;
