-- Set when the database is a restored backup or a copy, which knows nothing of those who followed after it was made.
ALTER TABLE fediverse_identity ADD COLUMN may_lack_followers INTEGER NOT NULL DEFAULT 0;

-- migrate:down
ALTER TABLE fediverse_identity DROP COLUMN may_lack_followers;
