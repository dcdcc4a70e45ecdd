-- All three tables are caches that the workers share. Emptying them loses nothing.

-- The endpoints last found for ADMIN_ME ('owner') and at INDIEAUTH_METADATA_URL ('advertised').
-- A row counts only under the settings whose digest it has.
CREATE TABLE indieauth_providers (
  role TEXT PRIMARY KEY CHECK (role IN ('owner', 'advertised')),
  settings TEXT NOT NULL,
  provider TEXT NOT NULL,
  found_at INTEGER NOT NULL
) STRICT;

-- `hash` covers the token and the provider settings. `expires_at` is the token's own expiry, if it has one.
CREATE TABLE verified_tokens (
  hash TEXT PRIMARY KEY,
  me TEXT NOT NULL,
  client_id TEXT,
  scope TEXT NOT NULL,
  verified_at INTEGER NOT NULL,
  expires_at INTEGER
) STRICT, WITHOUT ROWID;

-- Questions to the provider that are under way (no status) or have just failed.
CREATE TABLE token_attempts (
  id TEXT PRIMARY KEY,
  hash TEXT NOT NULL,
  client TEXT NOT NULL,
  counts_until INTEGER NOT NULL,
  status INTEGER,
  message TEXT
) STRICT, WITHOUT ROWID;

-- migrate:down
DROP TABLE token_attempts;
DROP TABLE verified_tokens;
DROP TABLE indieauth_providers;
