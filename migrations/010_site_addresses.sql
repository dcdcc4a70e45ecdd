-- The BASE_URLs under which notes linked to each other. Those links stay the site's own when it moves.
CREATE TABLE site_addresses (
  url TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

-- migrate:down
DROP TABLE site_addresses;
