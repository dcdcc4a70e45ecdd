-- An IndieAuth sign-in under way. `redirect_uri` is the page to return to.
ALTER TABLE auth_state ADD COLUMN code_verifier TEXT NOT NULL DEFAULT '';
ALTER TABLE auth_state ADD COLUMN remember INTEGER NOT NULL DEFAULT 0;

CREATE TABLE sign_in_links (
  token_hash TEXT PRIMARY KEY,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- `me` is the ADMIN_ME that a provider vouched for, or NULL after a sign-in by link.
-- AUTOINCREMENT never reuses an id, and its counter tells whether anyone has ever signed in.
CREATE TABLE sessions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  token_hash TEXT NOT NULL UNIQUE,
  me TEXT,
  remember INTEGER NOT NULL,
  user_agent TEXT NOT NULL,
  ip TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  seen_at INTEGER NOT NULL,
  expires_at INTEGER NOT NULL
) STRICT;
CREATE INDEX sessions_by_expiry ON sessions (expires_at);

-- migrate:down
DROP TABLE sessions;
DROP TABLE sign_in_links;
ALTER TABLE auth_state DROP COLUMN remember;
ALTER TABLE auth_state DROP COLUMN code_verifier;
