-- Drops one partition that is past the days to keep of waveforms ($1), trends ($2) or their
-- summaries ($3), and returns its name; or NULL if there is none. The server's clock says $4.
-- Monitors' parameters go with the trends of their day.
WITH dropped AS MATERIALIZED (
    SELECT coalesce(drop_expired_partition('waveforms', $1, $4),
                    drop_expired_partition('trends', $2, $4),
                    drop_expired_partition('trend_minutes', $3, $4)) AS name
), deleted AS (
    DELETE FROM parameters
    WHERE (SELECT starts_with(name, 'trends_') FROM dropped)
      AND to_char(at AT TIME ZONE 'UTC', '"trends_"YYYYMMDD') = (SELECT name FROM dropped)
)
SELECT name FROM dropped
