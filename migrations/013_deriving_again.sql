-- Has a row while stored notes wait to be derived again. That goes newest first, and has reached the note that
-- `published_at` and `note_id` name. A release that renders or indexes differently puts the row back in a migration.
CREATE TABLE rederiving (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  published_at INTEGER,
  note_id INTEGER,
  claimed_by TEXT,
  claimed_until INTEGER NOT NULL DEFAULT 0
) STRICT;
INSERT INTO rederiving (id) SELECT 1 FROM notes LIMIT 1;

-- What is behind a warning cannot wait for its turn.
UPDATE notes SET warning = excerpt WHERE warning IS NULL AND instr(html, '<details class="warning">');

-- A search checks and sorts its matches without reading the notes themselves.
CREATE INDEX notes_in_brief ON notes (id, published_at, state, post_type);
CREATE INDEX notes_by_post_type_and_state ON notes (post_type, state, published_at);
CREATE INDEX note_tags_by_tag ON note_tags (tag, published_at, note_id);

-- `İ` is now an `i` in a tag, and all apostrophes are one. `former_tag` is the key that 1.0.0 would look for.
ALTER TABLE note_tags ADD COLUMN former_tag TEXT;
UPDATE OR REPLACE note_tags
  SET former_tag = tag, tag = replace(replace(replace(tag, char(105, 775), 'i'), char(8217), ''''), char(700), '''')
  WHERE instr(tag, char(105, 775)) OR instr(tag, char(8217)) OR instr(tag, char(700));
INSERT OR IGNORE INTO tags
  SELECT note_tags.tag, name, 0, 0 FROM note_tags JOIN tags ON tags.tag = former_tag;
UPDATE tags SET (listed, total) = (SELECT sum(listed), count(*) FROM note_tags WHERE tag = tags.tag)
  WHERE tag IN (SELECT tag FROM note_tags WHERE former_tag IS NOT NULL);
DELETE FROM tags WHERE NOT EXISTS (SELECT 1 FROM note_tags WHERE tag = tags.tag);

-- migrate:down
-- Stored notes link to the new keys and 1.0.0 to the former ones, so a note is listed under both.
INSERT OR IGNORE INTO tags
  SELECT former_tag, name, sum(note_tags.listed), count(*) FROM note_tags JOIN tags USING (tag)
  WHERE former_tag IS NOT NULL GROUP BY former_tag;
INSERT OR IGNORE INTO note_tags (note_id, tag, listed, published_at)
  SELECT note_id, former_tag, listed, published_at FROM note_tags WHERE former_tag IS NOT NULL;
ALTER TABLE note_tags DROP COLUMN former_tag;
DROP INDEX note_tags_by_tag;
DROP INDEX notes_by_post_type_and_state;
DROP INDEX notes_in_brief;
DROP TABLE rederiving;
