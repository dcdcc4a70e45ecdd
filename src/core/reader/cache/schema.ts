/** The cache has no migrations: one that was made with any other text than this is made anew. */
export const SCHEMA = `
-- One row for each time that a source brought a post. It is kept small, since a page may pass over thousands.
CREATE TABLE entries (
  -- Its place in the timeline, in milliseconds since 1970.
  id INTEGER PRIMARY KEY,
  source_id INTEGER NOT NULL,
  key TEXT NOT NULL,
  -- The id by which a boost is undone. Empty for the source's own post.
  boost TEXT NOT NULL,
  is_from_account INTEGER NOT NULL,
  -- The same in all entries of one post, however it came.
  twin TEXT,
  stored_at INTEGER NOT NULL
) STRICT;
CREATE INDEX entries_by_source ON entries (source_id);
CREATE INDEX entries_by_key ON entries (key, source_id);
CREATE INDEX entries_by_boost ON entries (boost) WHERE boost <> '';
CREATE INDEX entries_by_twin ON entries (twin) WHERE twin IS NOT NULL;
CREATE INDEX entries_by_age ON entries (stored_at);

CREATE TABLE posts (
  id INTEGER PRIMARY KEY REFERENCES entries ON DELETE CASCADE,
  -- The keys of the posts of which it holds a copy.
  parent_key TEXT,
  quote_key TEXT,
  post TEXT NOT NULL
) STRICT;
CREATE INDEX posts_by_parent ON posts (parent_key) WHERE parent_key IS NOT NULL;
CREATE INDEX posts_by_quote ON posts (quote_key) WHERE quote_key IS NOT NULL;

CREATE VIRTUAL TABLE post_search USING fts5 (words, content = '', contentless_delete = 1, tokenize = 'ascii');
CREATE TRIGGER unindex_post AFTER DELETE ON posts BEGIN DELETE FROM post_search WHERE rowid = old.id; END;

-- The posts whose pictures have been fetched ahead, and how many that were. An edit takes the row away.
CREATE TABLE pictures_ahead (
  id INTEGER PRIMARY KEY REFERENCES posts ON DELETE CASCADE,
  at INTEGER NOT NULL,
  count INTEGER NOT NULL
) STRICT;
CREATE INDEX pictures_ahead_by_time ON pictures_ahead (at);

-- What has yet to be fetched from the fediverse, and the accounts whose latest posts have been asked for.
CREATE TABLE errands (
  name TEXT PRIMARY KEY,
  source_id INTEGER NOT NULL,
  host TEXT NOT NULL,
  due_at INTEGER NOT NULL,
  tries INTEGER NOT NULL,
  errand TEXT NOT NULL
) STRICT;
CREATE INDEX errands_by_source ON errands (source_id);
CREATE TABLE filled_in (source_id INTEGER PRIMARY KEY) STRICT;

-- How each feed fares. With no row, or another address, it is new.
CREATE TABLE feeds (
  source_id INTEGER PRIMARY KEY,
  address TEXT NOT NULL,
  due_at INTEGER NOT NULL,
  problem TEXT NOT NULL,
  state TEXT NOT NULL
) STRICT;
CREATE INDEX feeds_by_time ON feeds (due_at, address);

-- The newest entry that the owner has had on a screen, and the one at which they stopped.
CREATE TABLE place (newest_seen INTEGER NOT NULL, stopped_at INTEGER NOT NULL) STRICT;
INSERT INTO place VALUES (0, 0);
`;
