-- Of a video: `codec` as its track names it, and its `poster` as JSON: {"name", "size", "width", "height"}.
ALTER TABLE media ADD COLUMN codec TEXT;
ALTER TABLE media ADD COLUMN poster TEXT;

-- Stored videos have their codec and size read in the background.
INSERT OR IGNORE INTO media_to_review SELECT id FROM media WHERE type GLOB 'video/*';

-- migrate:down
UPDATE media SET width = NULL, height = NULL WHERE type GLOB 'video/*';
ALTER TABLE media DROP COLUMN poster;
ALTER TABLE media DROP COLUMN codec;
