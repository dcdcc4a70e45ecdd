-- Sound was told from film by a file's brand, and an animation's copy for screens was not known to be a still.
-- Each row is looked at once, in the background, and then removed.
CREATE TABLE media_to_review (
  media_id INTEGER PRIMARY KEY REFERENCES media ON DELETE CASCADE
) STRICT;
INSERT INTO media_to_review
  SELECT id FROM media
  WHERE type GLOB 'video/*' OR type IN ('audio/mp4', 'audio/ogg') OR (type <> 'image/jpeg' AND screen ->> 'name' <> name);

-- migrate:down
DROP TABLE media_to_review;
