-- What bedside monitors measure that has no metric, under their own codes, labels and units.
CREATE TABLE parameters (
    admission_id bigint NOT NULL,
    at           timestamptz NOT NULL, -- when it was measured
    -- The frame that brought it. A frame that comes twice adds nothing.
    boot_id      bigint NOT NULL,
    sequence     bigint NOT NULL,
    value        real NOT NULL,
    gateway_id   text NOT NULL,
    code         text NOT NULL,
    label        text NOT NULL,
    unit         text NOT NULL,
    PRIMARY KEY (boot_id, sequence, code)
);
CREATE INDEX ON parameters (admission_id, at);

CREATE FUNCTION save_parameters(given jsonb) RETURNS void LANGUAGE sql AS $$
    INSERT INTO parameters
    SELECT (given ->> 'admission')::bigint, wall_time(at_ms), (given ->> 'boot')::bigint,
           (given ->> 'sequence')::bigint, value, given ->> 'gateway', code, label, unit
    FROM jsonb_to_recordset(given -> 'values')
         AS listed (at_ms bigint, value real, code text, label text, unit text)
    ON CONFLICT DO NOTHING
$$;
