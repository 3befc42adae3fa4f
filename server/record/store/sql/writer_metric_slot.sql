-- The slot of the metric named $1, which takes the next one if it is new. If two servers race for
-- a slot, one fails and tries again.
WITH added AS (
    INSERT INTO metrics (slot, name)
    SELECT (SELECT coalesce(max(slot), 0) + 1 FROM metrics), $1
    WHERE NOT EXISTS (SELECT FROM metrics WHERE name = $1)
    RETURNING slot
)
SELECT slot FROM added
UNION ALL
SELECT slot FROM metrics WHERE name = $1
