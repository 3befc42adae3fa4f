-- Drops one partition that is past the days to keep of waveforms ($1), trends ($2) or their
-- summaries ($3), and returns its name; or NULL if there is none.
SELECT coalesce(drop_oldest_partition('waveforms', $1),
                drop_oldest_partition('trends', $2),
                drop_oldest_partition('trend_minutes', $3))
