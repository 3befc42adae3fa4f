-- The addresses of this installation's servers. One stays for a while after its server has gone,
-- because the pages that it served go on, and call the others.
CREATE TABLE origins (
    url     text PRIMARY KEY,
    seen_at timestamptz NOT NULL
);
