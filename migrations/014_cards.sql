-- What other pages say of themselves, by the address that a note gives. Only a `shown` card has texts.
-- A thumbnail is a few kilobytes, so it is kept in its row, and comes and goes with it.
CREATE TABLE cards (
  id INTEGER PRIMARY KEY,
  url TEXT NOT NULL UNIQUE,
  state TEXT NOT NULL CHECK (state IN ('shown', 'unreadable', 'removed')),
  checked_at INTEGER NOT NULL,
  problem TEXT NOT NULL DEFAULT '',
  title TEXT NOT NULL DEFAULT '',
  author TEXT NOT NULL DEFAULT '',
  excerpt TEXT NOT NULL DEFAULT '',
  is_video INTEGER NOT NULL DEFAULT 0,
  thumbnail_name TEXT,
  thumbnail BLOB
) STRICT;
CREATE INDEX cards_by_thumbnail ON cards (thumbnail_name) WHERE thumbnail_name IS NOT NULL;

-- The addresses in a note that show a card, if there is one.
CREATE TABLE note_cards (
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  url TEXT NOT NULL,
  PRIMARY KEY (note_id, url)
) STRICT, WITHOUT ROWID;
CREATE INDEX note_cards_by_url ON note_cards (url);

CREATE TRIGGER forget_unused_card AFTER DELETE ON note_cards
WHEN NOT EXISTS (SELECT 1 FROM note_cards WHERE url = old.url)
BEGIN
  DELETE FROM cards WHERE url = old.url;
END;

-- The icon made from the avatar. `image` is null where none could be made.
CREATE TABLE site_icon (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  avatar TEXT NOT NULL,
  made_at INTEGER NOT NULL,
  image BLOB
) STRICT;

CREATE INDEX notes_with_photos ON notes (published_at)
WHERE state = 'public' AND post_type <> 'page' AND instr(attachments, '"kind":"photo"') AND warning IS NULL;

-- migrate:down
DELETE FROM jobs WHERE kind = 'fetch-card';
DROP INDEX notes_with_photos;
DROP TABLE site_icon;
DROP TRIGGER forget_unused_card;
DROP TABLE note_cards;
DROP TABLE cards;
