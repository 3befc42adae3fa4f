INSERT INTO hl7_outbox (id, server, is_alarm, message, refusal) VALUES ($1, $2, $3, $4, $5)
ON CONFLICT (id) DO UPDATE SET refusal = excluded.refusal
