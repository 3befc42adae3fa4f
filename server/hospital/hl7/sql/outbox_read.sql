-- The next messages after the id $2 that wait in the table for the server $1.
SELECT id, is_alarm, message FROM hl7_outbox
WHERE server = $1 AND refusal IS NULL AND id > $2
ORDER BY id LIMIT 2000
