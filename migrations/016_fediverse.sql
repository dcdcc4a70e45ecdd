-- The unfinished jobs of one series run in the order of their ids.
ALTER TABLE jobs ADD COLUMN series TEXT;
CREATE INDEX jobs_in_series ON jobs (series) WHERE series IS NOT NULL AND due_at IS NOT NULL;
CREATE INDEX jobs_due_by_kind ON jobs (kind, due_at, peer) WHERE due_at IS NOT NULL;

-- The site's own account. `known_actor` and `known_handle` are what its followers know it as.
-- `profile` is a hash of the actor as they last heard of it. `aliases` are its former accounts, as JSON.
CREATE TABLE fediverse_identity (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  created_at INTEGER NOT NULL,
  known_actor TEXT NOT NULL,
  known_handle TEXT NOT NULL,
  profile TEXT NOT NULL DEFAULT '',
  profile_at INTEGER NOT NULL DEFAULT 0,
  aliases TEXT NOT NULL DEFAULT '[]',
  moved_to TEXT,
  public_key TEXT NOT NULL,
  private_key TEXT NOT NULL
) STRICT;

-- Accounts elsewhere that follow the site, have responded or were written to.
CREATE TABLE fediverse_accounts (
  id TEXT PRIMARY KEY,
  domain TEXT NOT NULL,
  handle TEXT NOT NULL,
  name TEXT NOT NULL,
  url TEXT NOT NULL,
  inbox TEXT NOT NULL,
  shared_inbox TEXT,
  seen_at INTEGER NOT NULL,
  key_id TEXT NOT NULL,
  public_key TEXT NOT NULL
) STRICT;

CREATE TABLE fediverse_followers (
  account TEXT PRIMARY KEY REFERENCES fediverse_accounts ON DELETE CASCADE,
  follow_id TEXT NOT NULL,
  followed_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- A note with no row is only listed. `round` counts its withdrawals, because a deleted id cannot be used again.
CREATE TABLE fediverse_notes (
  note_id INTEGER PRIMARY KEY REFERENCES notes ON DELETE CASCADE,
  round INTEGER NOT NULL,
  is_announced INTEGER NOT NULL,
  is_featured INTEGER NOT NULL
) STRICT;

-- What was sent for a note: its object, and any likes and boosts. A row outlives its note, as a tombstone.
-- `document` is what deliveries carry, and NULL once it is withdrawn. `inboxes` were told besides the followers'.
CREATE TABLE fediverse_posts (
  id TEXT PRIMARY KEY,
  note_id INTEGER NOT NULL,
  type TEXT NOT NULL CHECK (type IN ('Object', 'Like', 'Announce')),
  edited_at INTEGER,
  links TEXT NOT NULL,
  inboxes TEXT NOT NULL,
  document TEXT
) STRICT;
CREATE INDEX fediverse_posts_by_note ON fediverse_posts (note_id);

-- Permissions to quote, which other servers fetch.
CREATE TABLE fediverse_quotes (
  id TEXT PRIMARY KEY,
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  account TEXT NOT NULL REFERENCES fediverse_accounts ON DELETE CASCADE,
  quoting TEXT NOT NULL,
  quoted TEXT NOT NULL,
  UNIQUE (account, quoting)
) STRICT;
CREATE INDEX fediverse_quotes_by_note ON fediverse_quotes (note_id);

-- Hashes of what has come lately, against deliveries that are repeated or out of order.
CREATE TABLE fediverse_received (
  key TEXT PRIMARY KEY,
  version INTEGER NOT NULL,
  received_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Servers whose last delivery failed. `days` counts the different days with a failure since the last success.
CREATE TABLE fediverse_failures (
  host TEXT PRIMARY KEY,
  since INTEGER NOT NULL,
  failed_at INTEGER NOT NULL,
  days INTEGER NOT NULL,
  result TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- migrate:down
DROP TABLE fediverse_failures;
DROP TABLE fediverse_received;
DROP TABLE fediverse_quotes;
DROP TABLE fediverse_posts;
DROP TABLE fediverse_notes;
DROP TABLE fediverse_followers;
DROP TABLE fediverse_accounts;
DROP TABLE fediverse_identity;
DELETE FROM jobs WHERE kind IN ('federate-note', 'deliver-activity');
DROP INDEX jobs_due_by_kind;
DROP INDEX jobs_in_series;
ALTER TABLE jobs DROP COLUMN series;
