SELECT id, is_alarm, message FROM hl7_outbox WHERE server = $1 AND refusal IS NULL ORDER BY id;
