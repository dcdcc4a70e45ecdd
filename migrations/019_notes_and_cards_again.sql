-- Titles, descriptions and search leave out what is folded or struck out, and formulas are rendered.
INSERT OR REPLACE INTO rederiving (id) SELECT 1 FROM notes LIMIT 1;

-- A card could show a wall or garbled text. Each row is looked at once, in the background, and then removed.
CREATE TABLE cards_to_review (
  card_id INTEGER PRIMARY KEY REFERENCES cards ON DELETE CASCADE
) STRICT;
INSERT INTO cards_to_review SELECT id FROM cards WHERE state <> 'removed';

-- migrate:down
DROP TABLE cards_to_review;

-- 1.1.0 has no styles for formulas, indexes other words, and would show folded text in search results.
INSERT OR REPLACE INTO rederiving (id) SELECT 1 FROM notes LIMIT 1;
