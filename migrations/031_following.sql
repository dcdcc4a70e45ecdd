-- The feeds and accounts that the owner follows. Their posts are a cache, in a file of its own.
CREATE TABLE sources (
  -- The time of following, so that not even a restored site gives an id out again while the cache still knows it.
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL CHECK (kind IN ('feed', 'account')),
  address TEXT NOT NULL,
  name TEXT NOT NULL,
  own_name TEXT NOT NULL,
  handle TEXT NOT NULL,
  page TEXT NOT NULL,
  folder TEXT NOT NULL,
  state TEXT NOT NULL,
  remark TEXT NOT NULL,
  follow_id TEXT NOT NULL,
  is_muted INTEGER NOT NULL,
  hides_boosts INTEGER NOT NULL,
  UNIQUE (address, kind)
) STRICT;

-- migrate:down
DROP TABLE sources;
