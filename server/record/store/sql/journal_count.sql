-- Counts a commit of the journal $1, which has got to the write $2. Returns where the journal was,
-- which installation this is, and the database's time.
WITH moved AS (
    INSERT INTO journals VALUES ($1, 1, $2)
    ON CONFLICT (id) DO UPDATE SET commits = journals.commits + 1, last_write = excluded.last_write
)
SELECT commits, last_write, installation, wall_ms(clock_timestamp())
FROM accounts_revision LEFT JOIN journals ON journals.id = $1
