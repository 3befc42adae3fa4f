-- Each bed's place as the hospital's own systems name it.

-- {"unit", "room", "bed", "facility"}, or NULL if none has been set.
ALTER TABLE beds ADD location jsonb;

CREATE UNIQUE INDEX one_bed_at_a_location ON beds (lower(location::text)) WHERE NOT retired;

CREATE OR REPLACE VIEW bed_roster AS
SELECT beds.ward_id, beds.id::text, bed_label(beds) AS label,
       coalesce(trusted.id::text, '') AS gateway_id, beds.revision,
       coalesce((SELECT portable FROM gateways WHERE id = trusted.id), false) AS portable,
       beds.location
FROM beds LEFT JOIN trusted_gateways trusted ON trusted.bed_id = beds.id
WHERE NOT beds.retired
UNION ALL
SELECT id, '', id, '', 0, false, NULL FROM wards;

-- False if there is no such bed.
CREATE FUNCTION locate_bed(bed text, new_location jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    UPDATE beds SET location = new_location WHERE id = bed;
    RETURN FOUND;
EXCEPTION WHEN unique_violation THEN
    RAISE EXCEPTION 'another bed has that location already';
END $$;
