-- Received Webmentions. `source` and `target` are as submitted, and `url` is where the source led.
CREATE TABLE mentions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  status TEXT NOT NULL CHECK (status IN ('pending', 'approved', 'rejected')),
  -- Counts up with each update, so that an approval is of the words that the owner read.
  version INTEGER NOT NULL DEFAULT 1,
  domain TEXT NOT NULL,
  received_at INTEGER NOT NULL,
  published_at INTEGER,
  type TEXT NOT NULL CHECK (type IN ('reply', 'like', 'repost', 'bookmark', 'rsvp', 'mention')),
  rsvp TEXT,
  source TEXT NOT NULL,
  target TEXT NOT NULL,
  url TEXT NOT NULL,
  author_name TEXT NOT NULL,
  author_url TEXT NOT NULL,
  title TEXT NOT NULL,
  html TEXT NOT NULL,
  UNIQUE (note_id, url)
) STRICT;
CREATE INDEX mentions_by_note ON mentions (note_id, status, type, received_at);
CREATE INDEX mentions_by_status ON mentions (status, received_at);
CREATE INDEX mentions_by_domain ON mentions (domain, status);

CREATE TABLE mention_domains (
  domain TEXT PRIMARY KEY,
  rule TEXT NOT NULL CHECK (rule IN ('trusted', 'blocked'))
) STRICT, WITHOUT ROWID;

-- The pages that were told of a note, and the slug by which they know it.
CREATE TABLE notified_links (
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  target TEXT NOT NULL,
  slug TEXT NOT NULL,
  PRIMARY KEY (note_id, target)
) STRICT, WITHOUT ROWID;

-- Replies to the site's own notes. The parent is named by path, because an import may bring it in later.
CREATE TABLE note_threads (
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  parent_path TEXT NOT NULL,
  PRIMARY KEY (note_id, parent_path)
) STRICT, WITHOUT ROWID;
CREATE INDEX note_threads_by_parent ON note_threads (parent_path);

-- migrate:down
DROP TABLE note_threads;
DROP TABLE notified_links;
DROP TABLE mention_domains;
DROP TABLE mentions;
