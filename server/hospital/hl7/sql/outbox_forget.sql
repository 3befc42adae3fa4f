-- The server has the messages whose ids $1 lists between spaces. One that was refused since stays.
DELETE FROM hl7_outbox WHERE id = ANY (string_to_array(trim($1), ' ')::bigint[]) AND refusal IS NULL
