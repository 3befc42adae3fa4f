-- Enters the server $1, and lists those that have run within a month.
WITH entered AS (
    INSERT INTO origins VALUES ($1, now())
    ON CONFLICT (url) DO UPDATE SET seen_at = now() WHERE origins.seen_at < now() - interval '1 hour'
)
SELECT url FROM origins WHERE seen_at > now() - interval '30 days' ORDER BY seen_at DESC LIMIT 16;
