-- A photo's copy for screens, as JSON: {"name", "type", "size", "width", "height"}. The JSON `null` says that there
-- is none to be had, and NULL that nobody has tried yet.
ALTER TABLE media ADD COLUMN screen TEXT;
CREATE INDEX media_without_screen ON media (id) WHERE screen IS NULL AND width IS NOT NULL;

-- `host` is that of BASE_URL when the passkey was made: it works nowhere else. `me` is as in the session that added it.
CREATE TABLE passkeys (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  credential_id TEXT NOT NULL UNIQUE,
  public_key BLOB NOT NULL,
  counter INTEGER NOT NULL,
  host TEXT NOT NULL,
  me TEXT,
  name TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  used_at INTEGER
) STRICT;

-- `session_id` is the session that is adding a passkey, or NULL for a sign-in.
CREATE TABLE passkey_challenges (
  challenge TEXT PRIMARY KEY,
  session_id INTEGER,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- `method` is link, indieauth, passkey or qr.
ALTER TABLE sessions ADD COLUMN method TEXT NOT NULL DEFAULT 'link';
UPDATE sessions SET method = 'indieauth' WHERE me IS NOT NULL;
ALTER TABLE sessions ADD COLUMN declined_passkey INTEGER NOT NULL DEFAULT 0;

-- The session that showed the link as a QR code. The link ends with it.
ALTER TABLE sign_in_links ADD COLUMN session_id INTEGER;

-- What waits for the owner to sign in: a query too long for a redirect, and with a share also its files, as JSON.
-- `bytes` is the room that the files may take.
CREATE TABLE held_requests (
  token TEXT PRIMARY KEY,
  query TEXT NOT NULL,
  files TEXT NOT NULL,
  bytes INTEGER NOT NULL,
  expires_at INTEGER NOT NULL
) STRICT;

-- migrate:down
DROP TABLE held_requests;
DELETE FROM sign_in_links WHERE session_id IS NOT NULL;
ALTER TABLE sign_in_links DROP COLUMN session_id;
ALTER TABLE sessions DROP COLUMN declined_passkey;
ALTER TABLE sessions DROP COLUMN method;
DROP TABLE passkey_challenges;
DROP TABLE passkeys;
DROP INDEX media_without_screen;
ALTER TABLE media DROP COLUMN screen;
