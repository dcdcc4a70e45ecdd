-- Settings that the owner gave in the admin, as they would be written in the environment, which wins over them.
CREATE TABLE admin_settings (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- The names of a site's objects in a backup store are made with this, so that they tell the store nothing. It opens no
-- backup. It is in each one, so that a restored site finds what the lost one had sent.
CREATE TABLE backup_naming (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  secret TEXT NOT NULL
) STRICT;
INSERT INTO backup_naming VALUES (1, hex(randomblob(32)));

-- migrate:down
DROP TABLE backup_naming;
DROP TABLE admin_settings;
