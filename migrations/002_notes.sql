-- `type` and `properties` are the note as its author sent it. The columns between `state` and `text` are derived.
-- Times are milliseconds since 1970. Large columns come last, so that lists need not read past them.
CREATE TABLE notes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  guid TEXT NOT NULL UNIQUE,
  slug TEXT NOT NULL UNIQUE,
  import_key TEXT,
  version INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  deleted_at INTEGER,
  type TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('public', 'unlisted', 'private', 'draft', 'scheduled', 'deleted')),
  published_at INTEGER NOT NULL,
  post_type TEXT NOT NULL,
  title TEXT,
  excerpt TEXT NOT NULL,
  tags TEXT NOT NULL,
  attachments TEXT NOT NULL,
  html TEXT NOT NULL,
  text TEXT NOT NULL,
  properties TEXT NOT NULL
) STRICT;
CREATE INDEX notes_by_state ON notes (state, published_at);
CREATE INDEX notes_by_date ON notes (published_at) WHERE state <> 'deleted';
CREATE INDEX notes_by_post_type ON notes (post_type, published_at) WHERE state <> 'deleted';
CREATE UNIQUE INDEX notes_by_import_key ON notes (import_key) WHERE import_key IS NOT NULL;

CREATE TABLE note_versions (
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  version INTEGER NOT NULL,
  saved_at INTEGER NOT NULL,
  properties TEXT NOT NULL,
  PRIMARY KEY (note_id, version)
) STRICT;

-- Former slugs, and the paths that imported notes had on their old blog.
CREATE TABLE redirects (
  path TEXT PRIMARY KEY,
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX redirects_by_note ON redirects (note_id);

CREATE TABLE note_tags (
  note_id INTEGER NOT NULL REFERENCES notes,
  tag TEXT NOT NULL,
  listed INTEGER NOT NULL,
  published_at INTEGER NOT NULL,
  PRIMARY KEY (note_id, tag)
) STRICT, WITHOUT ROWID;
CREATE INDEX note_tags_listed ON note_tags (tag, published_at, note_id) WHERE listed = 1;

-- Counts are kept at write time, so that the tag and archive pages cost the same at any size.
CREATE TABLE tags (
  tag TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  listed INTEGER NOT NULL,
  total INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX tags_by_use ON tags (listed DESC, tag) WHERE listed > 0;

CREATE TABLE months (
  month TEXT PRIMARY KEY,
  listed INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Holds words that the program has already folded and split, so the tokenizer only has to part them at spaces.
CREATE VIRTUAL TABLE note_search USING fts5 (title, body, content = '', contentless_delete = 1, tokenize = 'ascii');

CREATE TABLE site_settings (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
) STRICT;

-- `generation` validates every worker's response cache. The two times, in seconds, give Last-Modified.
-- `monitoring_epoch` counts sign-outs: each one makes every worker forget its measurements.
CREATE TABLE site_state (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  generation INTEGER NOT NULL,
  changed_at INTEGER NOT NULL,
  dated_at INTEGER NOT NULL,
  monitoring_epoch INTEGER NOT NULL
) STRICT;
INSERT INTO site_state VALUES (1, 1, unixepoch(), 0, 0);

-- migrate:down
DROP TABLE site_state;
DROP TABLE site_settings;
DROP TABLE note_search;
DROP TABLE months;
DROP TABLE tags;
DROP TABLE note_tags;
DROP TABLE redirects;
DROP TABLE note_versions;
DROP TABLE notes;
