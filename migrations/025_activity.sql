-- What has happened, in the order in which the site learnt of it.
CREATE TABLE activity (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL,
  -- Names what it tells of, however often and by whichever way that comes.
  subject TEXT NOT NULL,
  happened_at INTEGER NOT NULL,
  read_at INTEGER,
  -- Events with the same fold share one line.
  fold TEXT,
  note_id INTEGER REFERENCES notes ON DELETE CASCADE,
  response_id INTEGER REFERENCES mentions ON DELETE CASCADE,
  message_id INTEGER REFERENCES private_messages ON DELETE CASCADE,
  account TEXT,
  -- A failure in words, and the page where the owner can see to it.
  headline TEXT NOT NULL DEFAULT '',
  detail TEXT NOT NULL DEFAULT '',
  route TEXT NOT NULL DEFAULT '',
  is_mended INTEGER NOT NULL DEFAULT 0,
  is_rejected INTEGER NOT NULL DEFAULT 0,
  -- The event that shows the same subject in its place.
  repeat_of INTEGER REFERENCES activity ON DELETE SET NULL
) STRICT;

-- What was withdrawn lately. If it comes back it takes its old place, so that doing and undoing is no flood.
CREATE TABLE withdrawn_activity (
  id INTEGER PRIMARY KEY,
  subject TEXT NOT NULL UNIQUE,
  happened_at INTEGER NOT NULL,
  read_at INTEGER
) STRICT;
CREATE INDEX withdrawn_activity_by_time ON withdrawn_activity (happened_at);

-- The newest of what is stored already. Only what still waits is unread.
INSERT INTO activity (kind, subject, happened_at, read_at, fold, note_id, response_id, message_id, account, is_rejected)
SELECT * FROM (SELECT * FROM (
  SELECT CASE WHEN is_quote THEN 'quote' WHEN reaction <> '' THEN 'reaction' ELSE type END,
    iif(NOT is_reaction AND remote_id <> '', 'post ' || remote_id,
      type || ' ' || note_id || ' ' || iif(is_reaction AND author_url <> '', author_url, url)),
    received_at AS at, iif(status = 'pending', NULL, 0), iif(is_reaction, type || '-' || note_id, NULL),
    note_id, id AS response_id, NULL AS message_id, NULL, status = 'rejected'
  FROM (SELECT *, type IN ('like', 'repost', 'bookmark') AS is_reaction FROM mentions)
  UNION ALL
  SELECT CASE WHEN message ->> 'isReport' THEN 'report' WHEN message ->> 'awaits' IS NOT NULL THEN 'mention' ELSE 'message' END,
    'post ' || remote_id, received_at, 0, NULL, NULL, NULL, id, NULL, 0
  FROM private_messages
  UNION ALL
  SELECT 'follow', 'follow ' || account, followed_at, 0, NULL, NULL, NULL, NULL, account, 0 FROM fediverse_followers
) ORDER BY at DESC LIMIT 100000) ORDER BY at, response_id, message_id;

-- Accounts that are turned away. One whose responses could not be read may come right by itself.
INSERT INTO activity (kind, subject, happened_at, headline, detail, route)
SELECT 'failure', 'failure account ' || uid, unixepoch() * 1000, name || ' needs connecting again.', trouble, '/admin/accounts'
FROM accounts WHERE trouble <> '' AND trouble NOT LIKE 'Responses could not be read%';

CREATE INDEX activity_by_subject ON activity (subject);
CREATE INDEX activity_by_note ON activity (note_id) WHERE note_id IS NOT NULL;
CREATE INDEX activity_by_response ON activity (response_id) WHERE response_id IS NOT NULL;
CREATE INDEX activity_by_message ON activity (message_id) WHERE message_id IS NOT NULL;
CREATE INDEX activity_by_account ON activity (account) WHERE account IS NOT NULL;
CREATE INDEX activity_repeats ON activity (repeat_of) WHERE repeat_of IS NOT NULL;
CREATE INDEX activity_shown ON activity (fold, id, kind) WHERE is_rejected = 0 AND repeat_of IS NULL;
CREATE INDEX activity_by_kind ON activity (kind) WHERE is_rejected = 0 AND repeat_of IS NULL;
CREATE INDEX activity_unread ON activity (fold) WHERE read_at IS NULL AND is_rejected = 0 AND repeat_of IS NULL;

-- A bridge names the original of what it carries.
UPDATE activity SET subject = original.subject
FROM (SELECT bridged.id, event.subject FROM mentions AS bridged, json_each(bridged.aliases) AS alias
  CROSS JOIN mentions AS named ON named.note_id = bridged.note_id AND named.url = alias.value AND named.type = bridged.type
  CROSS JOIN activity AS event ON event.response_id = named.id WHERE event.fold IS NULL) AS original
WHERE response_id = original.id;
UPDATE activity SET repeat_of =
  (SELECT min(id) FROM activity AS first WHERE subject = activity.subject AND id < activity.id AND is_rejected = 0);

CREATE TRIGGER remember_withdrawn_activity AFTER DELETE ON activity
WHEN old.kind <> 'failure' AND old.happened_at > (unixepoch() - 7 * 86400) * 1000
BEGIN
  DELETE FROM withdrawn_activity WHERE subject = old.subject;
  INSERT INTO withdrawn_activity VALUES (old.id, old.subject, old.happened_at, old.read_at);
END;

-- A rejected response keeps its event, so that taking the rejection back puts it in its old place.
CREATE TRIGGER hide_rejected_activity AFTER UPDATE OF status ON mentions
WHEN (old.status = 'rejected') <> (new.status = 'rejected')
BEGIN
  UPDATE activity SET is_rejected = new.status = 'rejected' WHERE response_id = new.id;
  UPDATE activity SET repeat_of = NULL
  WHERE new.status = 'rejected' AND repeat_of = (SELECT id FROM activity WHERE response_id = new.id);
END;

CREATE TRIGGER forget_follow_activity AFTER DELETE ON fediverse_followers
BEGIN
  DELETE FROM activity WHERE subject = 'follow ' || old.account;
END;

-- What a response's status was before the last decision, for undoing that.
ALTER TABLE mentions ADD COLUMN former_status TEXT;
CREATE INDEX notes_by_liked ON notes (properties ->> '$."like-of"[0]') WHERE post_type = 'like';

-- migrate:down
DROP INDEX notes_by_liked;
ALTER TABLE mentions DROP COLUMN former_status;
DROP TRIGGER forget_follow_activity;
DROP TRIGGER hide_rejected_activity;
DROP TRIGGER remember_withdrawn_activity;
DROP TABLE withdrawn_activity;
DROP TABLE activity;
