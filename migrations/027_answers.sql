-- The notes that answer someone, and the way that those words came. It outlasts a response that is withdrawn, so that
-- a later edit of the answer does not go out by a second way.
CREATE TABLE answers (
  note_id INTEGER PRIMARY KEY REFERENCES notes ON DELETE CASCADE,
  address TEXT NOT NULL,
  way TEXT NOT NULL
) STRICT;

-- Such a copy is there because its note answers a response that came by this account, not because it was ticked.
ALTER TABLE copies ADD COLUMN is_answer INTEGER NOT NULL DEFAULT 0;

-- What the owner has sent to one account alone. These are no notes, so nothing that serves readers can find them.
CREATE TABLE private_answers (
  id TEXT PRIMARY KEY,
  -- Tells a form that is sent twice.
  form_key TEXT NOT NULL UNIQUE,
  account TEXT NOT NULL,
  handle TEXT NOT NULL,
  inbox TEXT NOT NULL,
  -- The id of the post that it answers.
  parent TEXT NOT NULL,
  written_at INTEGER NOT NULL,
  delivered_at INTEGER,
  problem TEXT NOT NULL DEFAULT '',
  warning TEXT NOT NULL,
  html TEXT NOT NULL
) STRICT;
CREATE INDEX private_answers_by_account ON private_answers (account, written_at);

-- migrate:down
DELETE FROM jobs WHERE kind = 'deliver-activity' AND payload ->> 'answer' IS NOT NULL;
DROP TABLE private_answers;
-- An earlier release would delete these posts, as their notes do not ask for them. Now they stay at the service.
DELETE FROM copies WHERE is_answer = 1;
ALTER TABLE copies DROP COLUMN is_answer;
DROP TABLE answers;
