-- Which seconds of each stream are in the trends. A second is known by its place in its stream and
-- not by its date, since a clock that steps back gives two seconds the same date.
CREATE TABLE trend_sources (
    gateway_id slug NOT NULL,
    boot_id    bigint NOT NULL,
    seconds    int8multirange NOT NULL DEFAULT '{}', -- since the stream began
    PRIMARY KEY (gateway_id, boot_id)
) WITH (fillfactor = 50);

INSERT INTO trend_sources
SELECT gateway_id, boot_id, range_agg(int8range(lower(run) / 4, upper(run) / 4))
FROM streams, unnest(stored) AS run
GROUP BY gateway_id, boot_id;

-- From the first to the last of a stream's frames that are filed under a patient; NULL if none is.
-- It is empty for the streams that were stored before it was kept.
ALTER TABLE streams ADD filed_during tstzrange DEFAULT 'empty';
ALTER TABLE streams ALTER filed_during DROP DEFAULT;

-- Finds a stream that comes again from another gateway, in a copied spool.
CREATE INDEX ON streams (boot_id);
