-- Retires the beds of the gateways whose ids begin with $1, and lets those ids be enrolled afresh.
WITH freed AS (
    UPDATE gateways SET bed_id = NULL, revoked = false WHERE starts_with(id, $1)
)
UPDATE beds SET retired = true
WHERE id IN (SELECT bed_id FROM gateways WHERE starts_with(gateways.id, $1))
