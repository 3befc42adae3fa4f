-- Drops one partition that is past the days to keep of waveforms ($1), trends ($2) or their
-- summaries ($3), and returns its name; or NULL if there is none. The server's clock says $4.
SELECT coalesce(drop_expired_partition('waveforms', $1, $4),
                drop_expired_partition('trends', $2, $4),
                drop_expired_partition('trend_minutes', $3, $4))
