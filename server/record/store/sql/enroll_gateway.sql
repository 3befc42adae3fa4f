-- Records a gateway and its certificate. $1 gateway, $2 bed, $3 serial, $4 expiry, $5 portable.
-- Renewing a certificate never makes a portable gateway fixed.
WITH gateway AS (
    INSERT INTO gateways (id, ward_id, bed_id, portable)
    SELECT $1, ward_id, id, $5 FROM beds WHERE id = $2
    ON CONFLICT (id) DO UPDATE
    SET ward_id = excluded.ward_id, bed_id = excluded.bed_id,
        portable = gateways.portable OR excluded.portable
)
INSERT INTO certificates (serial, gateway_id, expires_at) VALUES ($3, $1, $4)
ON CONFLICT DO NOTHING
