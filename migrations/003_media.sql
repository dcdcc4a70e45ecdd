-- `name` is the file in media/. `variants` lists a photo's smaller copies as JSON: [{"name", "width"}].
CREATE TABLE media (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL UNIQUE,
  type TEXT NOT NULL,
  size INTEGER NOT NULL,
  width INTEGER,
  height INTEGER,
  variants TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;

-- migrate:down
DROP TABLE media;
