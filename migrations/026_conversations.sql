-- `in_reply_to` is the address or id of the response that this one answers. It is empty where it answers its note.
-- `is_own` marks what the owner wrote elsewhere: in a former blog, or with a connected account.
ALTER TABLE mentions ADD COLUMN in_reply_to TEXT NOT NULL DEFAULT '';
ALTER TABLE mentions ADD COLUMN is_own INTEGER NOT NULL DEFAULT 0;
CREATE INDEX mentions_tally ON mentions (note_id, type, reaction, via) WHERE status = 'approved';

-- Every address and id of the responses that have words, without a last slash. `is_claim`: only its own page says so.
CREATE TABLE response_addresses (
  address TEXT NOT NULL,
  response_id INTEGER NOT NULL REFERENCES mentions ON DELETE CASCADE,
  note_id INTEGER NOT NULL,
  is_claim INTEGER NOT NULL,
  PRIMARY KEY (address, response_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX response_addresses_by_response ON response_addresses (response_id);
CREATE INDEX response_addresses_by_note ON response_addresses (note_id);

CREATE TRIGGER address_changed_response AFTER UPDATE OF url, remote_id, aliases, type ON mentions
BEGIN
  DELETE FROM response_addresses WHERE response_id = new.id;
  INSERT INTO response_addresses
    SELECT rtrim(value, '/'), new.id, new.note_id, min(value NOT IN (new.url, new.remote_id) AND new.via = 'webmention')
    FROM json_each(json_insert(new.aliases, '$[#]', new.url, '$[#]', new.remote_id))
    WHERE value <> '' AND new.type IN ('reply', 'rsvp', 'mention') GROUP BY 1;
END;
-- Setting a column to itself runs the trigger above.
CREATE TRIGGER address_new_response AFTER INSERT ON mentions WHEN new.type IN ('reply', 'rsvp', 'mention')
BEGIN
  UPDATE mentions SET aliases = aliases WHERE id = new.id;
END;
UPDATE mentions SET aliases = aliases WHERE type IN ('reply', 'rsvp', 'mention');

-- What each note replies to, in the same form. Once the response there is removed, `left_under` is the note that it
-- was under.
CREATE TABLE reply_addresses (
  note_id INTEGER NOT NULL REFERENCES notes ON DELETE CASCADE,
  address TEXT NOT NULL,
  left_under INTEGER REFERENCES notes ON DELETE SET NULL,
  PRIMARY KEY (note_id, address)
) STRICT, WITHOUT ROWID;
CREATE INDEX reply_addresses_by_address ON reply_addresses (address);
CREATE INDEX reply_addresses_left ON reply_addresses (left_under) WHERE left_under IS NOT NULL;

-- Rarer spellings follow when the notes are derived again.
INSERT OR IGNORE INTO reply_addresses (note_id, address)
  SELECT notes.id,
    rtrim(iif(parent.type = 'object', coalesce(value ->> '$.properties.url[0]', value ->> 'value'), value), '/')
  FROM notes, json_each(properties, '$."in-reply-to"') AS parent WHERE instr(properties, '"in-reply-to"');

-- Our small copy of the picture at `source`. `name` and `picture` are null until there is one.
CREATE TABLE faces (
  person_id INTEGER PRIMARY KEY REFERENCES people ON DELETE CASCADE,
  source TEXT NOT NULL,
  asked_at INTEGER NOT NULL,
  name TEXT UNIQUE,
  picture BLOB
) STRICT;
CREATE INDEX faces_by_age ON faces (asked_at);

-- migrate:down
DELETE FROM jobs WHERE kind = 'fetch-face';
DROP TABLE faces;
DROP TABLE reply_addresses;
DROP TRIGGER address_new_response;
DROP TRIGGER address_changed_response;
DROP TABLE response_addresses;
DROP INDEX mentions_tally;
ALTER TABLE mentions DROP COLUMN is_own;
ALTER TABLE mentions DROP COLUMN in_reply_to;
