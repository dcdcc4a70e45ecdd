-- What earlier releases may have misjudged. Each row is looked at once, in the background, and then removed.

-- Sound was told from film by a file's brand, and an animation's copy for screens was not known to be a still.
CREATE TABLE media_to_review (
  media_id INTEGER PRIMARY KEY REFERENCES media ON DELETE CASCADE
) STRICT;
INSERT INTO media_to_review
  SELECT id FROM media
  WHERE type GLOB 'video/*' OR type IN ('audio/mp4', 'audio/ogg') OR (type <> 'image/jpeg' AND screen ->> 'name' <> name);

-- A card could show a wall or garbled text.
CREATE TABLE cards_to_review (
  card_id INTEGER PRIMARY KEY REFERENCES cards ON DELETE CASCADE
) STRICT;
INSERT INTO cards_to_review SELECT id FROM cards WHERE state <> 'removed';

-- migrate:down
DROP TABLE cards_to_review;
DROP TABLE media_to_review;
