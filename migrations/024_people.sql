-- One row for each person, however they came. `source` is the best that has told of their name and face.
CREATE TABLE people (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  handle TEXT NOT NULL,
  url TEXT NOT NULL,
  face_url TEXT NOT NULL,
  source TEXT NOT NULL CHECK (source IN ('page', 'service', 'server'))
) STRICT;

-- Other tables point to a person by one of these, so that two people can become one. So do the rules, which are in
-- `mention_accounts`.
CREATE TABLE person_addresses (
  address TEXT PRIMARY KEY,
  person_id INTEGER NOT NULL REFERENCES people ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX person_addresses_by_person ON person_addresses (person_id);

-- `reaction` is the emoji that a like came with. A quote is a mention that shows the note.
ALTER TABLE mentions ADD COLUMN reaction TEXT NOT NULL DEFAULT '';
ALTER TABLE mentions ADD COLUMN is_quote INTEGER NOT NULL DEFAULT 0;
-- Public replies whose parent has not come yet.
CREATE INDEX private_messages_awaiting ON private_messages (message ->> 'awaits') WHERE json_valid(message);

-- When its server was last asked for the account, and whether it then knew nothing of it.
ALTER TABLE fediverse_accounts ADD COLUMN read_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE fediverse_accounts ADD COLUMN is_missing INTEGER NOT NULL DEFAULT 0;

-- Each Block that was sent and still stands, so that it can be undone.
CREATE TABLE fediverse_blocks (
  account TEXT PRIMARY KEY,
  inbox TEXT NOT NULL,
  block_id TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- A Webmention is its author's if it lies under the author's own address.
UPDATE mentions SET account = rtrim(author_url, '/')
WHERE via = 'webmention' AND author_url <> '' AND url NOT GLOB '*#*' AND author_url NOT GLOB '*[?#]*'
  AND instr(url, rtrim(author_url, '/') || '/') = 1
  AND NOT EXISTS (SELECT 1 FROM json_each('["~", "%7e", "@", "%40", "u/", "user/", "users/", "people/", "profile/"]')
    WHERE instr(lower(substr(url, length(rtrim(author_url, '/')) + 2)), value) = 1);

-- The best and latest that is known of each account.
CREATE TABLE known_accounts (account TEXT PRIMARY KEY, name, handle, url, source, page);
INSERT INTO known_accounts SELECT id, name, handle, url, 'server', NULL FROM fediverse_accounts;
INSERT OR IGNORE INTO known_accounts
  SELECT account, author_name, handle, author_url, iif(via = 'webmention', 'page', 'service'), NULL FROM mentions
  WHERE account <> '' ORDER BY via = 'webmention', id DESC;
INSERT OR IGNORE INTO known_accounts
  SELECT account, message ->> 'authorName', message ->> 'handle', message ->> 'authorUrl', 'service', NULL
  FROM private_messages ORDER BY id DESC;
INSERT OR IGNORE INTO known_accounts SELECT account, '', handle, '', 'page', NULL FROM mention_accounts;

-- `@hal@host` has its page at `/@hal` on its own server. Other pages are learnt when the account is next read.
UPDATE known_accounts SET page = origin || '/' || username
FROM (SELECT account AS id, substr(handle, 1, instr(substr(handle, 2), '@')) AS username,
    substr(account, 1, instr(account, '://') + 2) || substr(handle, instr(substr(handle, 2), '@') + 2) AS origin
  FROM known_accounts WHERE handle GLOB '@?*@?*')
WHERE account = id AND instr(account, origin || '/') = 1 AND account <> origin || '/' || username
  AND url IN ('', origin || '/' || username);
UPDATE known_accounts SET page = NULL WHERE rowid NOT IN (SELECT min(rowid) FROM known_accounts GROUP BY page);

INSERT INTO people (id, name, handle, url, face_url, source)
  SELECT rowid, coalesce(name, ''), coalesce(handle, ''), coalesce(url, ''), '', source FROM known_accounts
  WHERE account NOT IN (SELECT page FROM known_accounts WHERE page IS NOT NULL);
INSERT INTO person_addresses SELECT account, rowid FROM known_accounts WHERE rowid IN (SELECT id FROM people);
INSERT INTO person_addresses SELECT page, rowid FROM known_accounts WHERE page IS NOT NULL;
DROP TABLE known_accounts;

-- What a blocked person sent under their other address.
UPDATE mentions SET status = 'rejected' WHERE status = 'pending' AND account IN
  (SELECT address FROM person_addresses WHERE person_id IN
    (SELECT person_id FROM person_addresses JOIN mention_accounts ON account = address WHERE rule = 'blocked'));

-- 1.1.0 ended a blocked account's follow with a Reject alone, which GoToSocial ignores, and kept no record of who had
-- followed. So each blocked account on such a server, known by the address of its keys, is sent a Block now.
INSERT OR IGNORE INTO jobs (kind, key, peer, state, due_at, updated_at, payload)
SELECT 'tell-block', account, servers.domain, 'waiting', 0, unixepoch() * 1000, json_object('account', account)
FROM mention_accounts
JOIN (SELECT DISTINCT domain, substr(id, 1, instr(id, '/users/') + 6) AS users FROM fediverse_accounts
  WHERE key_id = id || '/main-key' AND instr(id, '/users/') > 0) AS servers ON instr(account, users) = 1
WHERE rule = 'blocked' AND account NOT IN (SELECT account FROM fediverse_followers);

-- migrate:down
UPDATE mentions SET account = '' WHERE via = 'webmention';
-- Without its emoji, a thumb down would show as a like.
UPDATE mentions SET status = 'pending' WHERE status = 'approved' AND reaction <> '';
DELETE FROM jobs WHERE kind IN ('fetch-post', 'read-accounts', 'tell-block');
DROP TABLE fediverse_blocks;
ALTER TABLE fediverse_accounts DROP COLUMN is_missing;
ALTER TABLE fediverse_accounts DROP COLUMN read_at;
DROP INDEX private_messages_awaiting;
ALTER TABLE mentions DROP COLUMN is_quote;
ALTER TABLE mentions DROP COLUMN reaction;
DROP TABLE person_addresses;
DROP TABLE people;
