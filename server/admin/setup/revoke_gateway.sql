-- Shuts out the gateway $1 for good. Returns every certificate that it was ever given.
WITH revoked AS (
    UPDATE gateways SET revoked = true, bed_id = NULL WHERE id = $1
)
SELECT serial FROM certificates WHERE gateway_id = $1
