-- Every pager, with the installation's keys. If it has none yet, they are $1 and $2.
WITH made AS (
    INSERT INTO push_keys (public_key, private_key)
    SELECT $1, $2 WHERE NOT EXISTS (SELECT FROM push_keys)
    ON CONFLICT DO NOTHING
    RETURNING *
)
SELECT json_build_object('public_key', public_key, 'private_key', private_key,
                         'pagers', (SELECT json_agg(pagers ORDER BY id) FROM pagers))
FROM (SELECT * FROM push_keys UNION ALL SELECT * FROM made) AS keys
