-- The latest archive that was uploaded in the admin, so that any worker can show how far its import is.
-- `folder` and `name` place the file under imports/. `options` and `summary` are JSON.
CREATE TABLE imports (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  folder TEXT NOT NULL,
  name TEXT NOT NULL,
  options TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('running', 'done', 'failed')),
  done INTEGER NOT NULL DEFAULT 0,
  total INTEGER,
  seen_at INTEGER NOT NULL,
  error TEXT,
  summary TEXT
) STRICT;

-- migrate:down
DROP TABLE imports;
