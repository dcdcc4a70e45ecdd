-- The owner's accounts on other services. `limits` and `secrets` are JSON. `trouble` is why the service turns us away.
CREATE TABLE accounts (
  uid TEXT PRIMARY KEY,
  service TEXT NOT NULL CHECK (service IN ('mastodon', 'bluesky')),
  name TEXT NOT NULL,
  is_default INTEGER NOT NULL,
  server TEXT NOT NULL,
  remote_id TEXT NOT NULL,
  trouble TEXT NOT NULL DEFAULT '',
  limits TEXT NOT NULL,
  secrets TEXT NOT NULL
) STRICT;

-- What has to be remembered while the owner is away at a Mastodon server.
CREATE TABLE account_authorizations (
  state TEXT PRIMARY KEY,
  expires_at INTEGER NOT NULL,
  pending TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- A row is the owner's choice of an account for a note. It outlives the note until the copy is deleted, and the
-- account, so that connecting that again makes no second copy. `attempt` is a post whose answer has not come,
-- `post` the one that is there, and `responses` the ids of what it has brought home. All three are JSON.
CREATE TABLE copies (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  note_id INTEGER REFERENCES notes ON DELETE SET NULL,
  account TEXT NOT NULL,
  read_at INTEGER,
  attempt TEXT,
  post TEXT,
  responses TEXT NOT NULL DEFAULT '[]',
  UNIQUE (note_id, account)
) STRICT;
CREATE INDEX copies_to_read ON copies (account, read_at);
CREATE INDEX copies_by_post ON copies (post ->> 'url');

-- migrate:down
DELETE FROM jobs WHERE kind IN ('copy-note', 'read-responses');
DROP TABLE copies;
DROP TABLE account_authorizations;
DROP TABLE accounts;
