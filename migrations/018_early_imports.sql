-- Notes that 1.0.0 imported and nobody has edited. It lost things, so importing their archive again reads them anew.
CREATE TABLE early_imports (
  note_id INTEGER PRIMARY KEY REFERENCES notes ON DELETE CASCADE
) STRICT;
INSERT INTO early_imports
  SELECT id FROM notes WHERE import_key NOT LIKE 'starpunk:%' AND version = 1 AND updated_at <= created_at;

-- migrate:down
DROP TABLE early_imports;
