-- Every bed as JSON, with whether the server $1 holds its ward and, if so, its open alarms.
-- An alarm is listed at the bed where the patient who holds it is, or last was.
SELECT coalesce(json_agg(json_build_object(
    'ward', roster.ward_id,
    'id', roster.id,
    'label', roster.label,
    'location', roster.location,
    'gateway', roster.gateway_id,
    'portable', roster.portable,
    'gateway_moved_ms', wall_ms(gateways.moved_at),
    'sensor_memory', gateways.sensor_memory,
    'held', coalesce(leases.server = $1, false),
    'vacant', coalesce(leases.expires_at < now(), true),
    'bed', (SELECT bed_chart(beds) FROM beds WHERE beds.id = roster.id),
    'alarms', open_alarms.list)), '[]')
FROM bed_roster roster
LEFT JOIN leases USING (ward_id)
LEFT JOIN gateways ON gateways.id = roster.gateway_id
LEFT JOIN (
    SELECT coalesce(beds.ward_id, alarms.ward_id) AS ward_id,
           coalesce(beds.id::text, alarms.bed_id::text, '') AS bed_id,
           json_agg(json_build_object(
               'id', alarms.id,
               'admission', admission_id,
               'holder', holder_id,
               'alarm', alarm,
               'priority', priority,
               'started_ms', wall_ms(started_at),
               'run_count', run_count,
               'run_started_ms', wall_ms(run_started_at),
               'ended_ms', wall_ms(ended_at),
               -- Before alarms had runs, the only acknowledgement kept was the one in force.
               'acknowledged_ms',
                   wall_ms(CASE WHEN run_count IS NULL THEN acknowledged_at ELSE silenced_at END),
               'acknowledged_by',
                   CASE WHEN run_count IS NULL THEN acknowledged_by ELSE silenced_by END,
               'value', evidence -> 'value',
               'limit', evidence -> 'limit',
               'source', evidence -> 'source',
               'words', evidence -> 'words',
               'mine', server = $1) ORDER BY started_at DESC) AS list
    FROM alarms
    LEFT JOIN admissions holder ON holder.id = holder_id
    LEFT JOIN beds ON beds.id = holder.bed_id
    WHERE closed_at IS NULL GROUP BY 1, 2
) open_alarms
    ON open_alarms.ward_id = roster.ward_id AND open_alarms.bed_id = roster.id AND leases.server = $1
