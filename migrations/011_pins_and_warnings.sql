-- Both are derived. Notes that are already stored get them when they are derived again.
ALTER TABLE notes ADD COLUMN warning TEXT;
ALTER TABLE notes ADD COLUMN is_pinned INTEGER NOT NULL DEFAULT 0;
CREATE INDEX notes_pinned ON notes (published_at) WHERE is_pinned = 1;

-- Notes that readers could never open, whose slug was made from their words. Where that is not known for
-- certain, the note's earlier versions tell.
CREATE TABLE tentative_slugs (
  note_id INTEGER PRIMARY KEY REFERENCES notes ON DELETE CASCADE,
  is_certain INTEGER NOT NULL
) STRICT;
INSERT INTO tentative_slugs SELECT id, 0 FROM notes WHERE state IN ('private', 'draft', 'scheduled', 'deleted');

-- The release and the settings that pages and feeds were last served with.
ALTER TABLE site_state ADD COLUMN served_as TEXT NOT NULL DEFAULT '';

-- migrate:down
ALTER TABLE site_state DROP COLUMN served_as;
DROP TABLE tentative_slugs;
DROP INDEX notes_pinned;
ALTER TABLE notes DROP COLUMN is_pinned;
ALTER TABLE notes DROP COLUMN warning;
