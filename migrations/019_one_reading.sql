-- Titles, descriptions and search leave out what is folded or struck out, and formulas are rendered.
INSERT OR REPLACE INTO rederiving (id) SELECT 1 FROM notes LIMIT 1;

-- migrate:down
-- 1.1.0 has no styles for formulas, and would show the folded part of a note's text in search results.
INSERT OR REPLACE INTO rederiving (id) SELECT 1 FROM notes LIMIT 1;
