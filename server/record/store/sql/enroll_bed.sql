-- Adds the ward $1 and the bed $2 if they are missing. Returns what stood before: the bed's ward,
-- the bed's gateway, and the bed of the gateway $3.
WITH ward AS (
    INSERT INTO wards (id) VALUES ($1) ON CONFLICT DO NOTHING
), bed AS (
    INSERT INTO beds (id, ward_id) VALUES ($2, $1) ON CONFLICT (id) DO UPDATE SET retired = false
)
SELECT (SELECT ward_id FROM beds WHERE id = $2),
       (SELECT id FROM gateways WHERE bed_id = $2),
       (SELECT bed_id FROM gateways WHERE id = $3)
