-- The alarms of admission $1 that began from $2 up to $3.
SELECT wall_ms(started_at), alarm, priority, evidence ->> 'value', evidence ->> 'limit',
       extract(epoch FROM ended_at - started_at), extract(epoch FROM acknowledged_at - started_at),
       acknowledged_by, evidence ->> 'words'
FROM alarms
WHERE admission_id = $1 AND started_at >= $2 AND started_at < $3
ORDER BY started_at
