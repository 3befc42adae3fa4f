DELETE FROM hl7_outbox WHERE id = $1;
