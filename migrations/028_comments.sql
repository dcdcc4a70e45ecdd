-- Signs the token of a comment's preview, the same on every worker.
CREATE TABLE comment_key (key BLOB NOT NULL) STRICT;
INSERT INTO comment_key VALUES (randomblob(32));

-- The last day's comments, for the limits. `sender` is a hash too short to lead back to one address.
CREATE TABLE comments_sent (
  sender TEXT NOT NULL,
  sent_at INTEGER NOT NULL
) STRICT;
CREATE INDEX comments_sent_by_sender ON comments_sent (sender, sent_at);

-- Those that the way down has disguised.
UPDATE mentions SET via = 'comment' WHERE via = 'import' AND remote_id GLOB 'comment-*';

-- migrate:down
-- An earlier release knows comments only from imports.
UPDATE mentions SET via = 'import' WHERE via = 'comment';
DROP TABLE comments_sent;
DROP TABLE comment_key;
