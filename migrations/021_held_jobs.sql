-- Where the site belongs: the BASE_URL that others know it by, and the database file that was served there.
-- While `is_paused`, this is a copy at another address, which its owner has not confirmed.
CREATE TABLE site_home (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  address TEXT NOT NULL,
  file TEXT NOT NULL,
  is_paused INTEGER NOT NULL
) STRICT;

-- A job can be `held`: it waits for the owner, not for a time. Only a new table can have a new CHECK.
ALTER TABLE jobs RENAME TO former_jobs;
CREATE TABLE jobs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL,
  key TEXT NOT NULL,
  peer TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('waiting', 'running', 'held', 'done', 'skipped', 'failed')),
  due_at INTEGER CHECK ((due_at IS NOT NULL) = (state IN ('waiting', 'running'))),
  attempts INTEGER NOT NULL DEFAULT 0,
  claim TEXT,
  -- Asked for again while it was running.
  again INTEGER NOT NULL DEFAULT 0,
  updated_at INTEGER NOT NULL,
  result TEXT NOT NULL DEFAULT '',
  payload TEXT NOT NULL,
  series TEXT,
  UNIQUE (kind, key)
) STRICT;
INSERT INTO jobs SELECT * FROM former_jobs;
DROP TABLE former_jobs;
CREATE INDEX jobs_due ON jobs (due_at, kind, peer) WHERE due_at IS NOT NULL;
CREATE INDEX jobs_by_state ON jobs (kind, state, updated_at);
CREATE INDEX jobs_in_series ON jobs (series) WHERE series IS NOT NULL AND due_at IS NOT NULL;
CREATE INDEX jobs_due_by_kind ON jobs (kind, due_at, peer) WHERE due_at IS NOT NULL;
CREATE INDEX jobs_held ON jobs (series) WHERE state = 'held';

-- migrate:down
-- An earlier version sends a failed job only when it is asked to.
UPDATE jobs SET state = 'failed' WHERE state = 'held';
ALTER TABLE jobs RENAME TO former_jobs;
CREATE TABLE jobs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL,
  key TEXT NOT NULL,
  peer TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('waiting', 'running', 'done', 'skipped', 'failed')),
  due_at INTEGER CHECK ((due_at IS NOT NULL) = (state IN ('waiting', 'running'))),
  attempts INTEGER NOT NULL DEFAULT 0,
  claim TEXT,
  -- Asked for again while it was running.
  again INTEGER NOT NULL DEFAULT 0,
  updated_at INTEGER NOT NULL,
  result TEXT NOT NULL DEFAULT '',
  payload TEXT NOT NULL,
  UNIQUE (kind, key)
) STRICT;
ALTER TABLE jobs ADD COLUMN series TEXT;
INSERT INTO jobs SELECT * FROM former_jobs;
DROP TABLE former_jobs;
CREATE INDEX jobs_due ON jobs (due_at, kind, peer) WHERE due_at IS NOT NULL;
CREATE INDEX jobs_by_state ON jobs (kind, state, updated_at);
CREATE INDEX jobs_in_series ON jobs (series) WHERE series IS NOT NULL AND due_at IS NOT NULL;
CREATE INDEX jobs_due_by_kind ON jobs (kind, due_at, peer) WHERE due_at IS NOT NULL;
DROP TABLE site_home;
