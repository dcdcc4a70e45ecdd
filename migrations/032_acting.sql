-- The reader's posts that notes respond to. It outlasts their cache, and holds none of their words.
CREATE TABLE cited_posts (
  address TEXT PRIMARY KEY,
  kind TEXT NOT NULL CHECK (kind IN ('feed', 'account')),
  author_name TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- What a note likes, reposts or bookmarks, given as an address or as an h-cite.
CREATE INDEX notes_by_subject ON notes (rtrim(coalesce(
  properties ->> ('$."' || post_type || '-of"[0].properties.url[0]'),
  properties ->> ('$."' || post_type || '-of"[0]')), '/'))
WHERE post_type IN ('like', 'repost', 'bookmark');

-- migrate:down
DROP INDEX notes_by_subject;
DROP TABLE cited_posts;
