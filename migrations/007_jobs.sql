-- One row for each piece of work: asking for it again reuses the row, which then keeps the latest outcome.
-- `due_at` is when to run a waiting job, when the lease of a running one ends, and NULL once it is finished.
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
CREATE INDEX jobs_due ON jobs (due_at, kind, peer) WHERE due_at IS NOT NULL;
CREATE INDEX jobs_by_state ON jobs (kind, state, updated_at);

-- migrate:down
DROP TABLE jobs;
