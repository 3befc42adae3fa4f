-- Closes the open alarms of a server, but for those that it says it still has.
WITH standing AS (
    SELECT coalesce(twin.alarm_id, listed.id::bigint) AS id
    FROM jsonb_array_elements_text($1::jsonb -> 'ids') AS listed (id)
    LEFT JOIN alarm_twins twin ON twin.id = listed.id::bigint
)
SELECT close_alarm(id, wall_time(($1::jsonb ->> 'at_ms')::bigint))
FROM alarms
WHERE closed_at IS NULL AND server = $1::jsonb ->> 'server' AND id NOT IN (SELECT id FROM standing)
