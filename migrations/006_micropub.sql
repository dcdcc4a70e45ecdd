-- The latest refused Micropub requests, for the owner to see why an app fails. Older rows are removed as new ones come.
CREATE TABLE micropub_refusals (
  id INTEGER PRIMARY KEY,
  refused_at INTEGER NOT NULL,
  method TEXT NOT NULL,
  status INTEGER NOT NULL,
  reason TEXT NOT NULL,
  user_agent TEXT NOT NULL,
  count INTEGER NOT NULL
) STRICT;

-- migrate:down
DROP TABLE micropub_refusals;
