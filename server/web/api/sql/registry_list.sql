SELECT json_build_object(
    'beds', (
        SELECT coalesce(json_agg(bed ORDER BY ward, length(id), id), '[]')
        FROM (SELECT id, ward_id AS ward, bed_label(beds) AS label, retired, version, location,
                     (SELECT id FROM gateways WHERE bed_id = beds.id) AS gateway,
                     EXISTS (SELECT FROM admissions
                             WHERE bed_id = beds.id AND discharged_at IS NULL) AS occupied
              FROM beds) bed),
    'gateways', (
        SELECT coalesce(json_agg(gateway ORDER BY ward, length(id), id), '[]')
        FROM (SELECT id, ward_id AS ward, bed_id AS bed, revoked, portable,
                     (SELECT wall_ms(max(expires_at)) FROM certificates
                      WHERE gateway_id = gateways.id) AS expires_ms
              FROM gateways) gateway));
