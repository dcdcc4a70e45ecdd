-- Exactly what early installs hold, so that the runner recognises them as this version.
CREATE TABLE auth_state (
  state TEXT PRIMARY KEY,
  created_at TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
  expires_at TIMESTAMP NOT NULL,
  redirect_uri TEXT
);

-- migrate:down
DROP TABLE auth_state;
