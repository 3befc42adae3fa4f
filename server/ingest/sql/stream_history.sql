-- What the record says of stream $2, which gateway $1 offers and which ran from $3 to $4:
-- whether another gateway stored it first, whether it is filed under a patient of this gateway,
-- and whether another such stream ran at the same time.
SELECT coalesce((SELECT gateway_id <> $1::text FROM streams WHERE boot_id = $2
                 ORDER BY id LIMIT 1), false),
       EXISTS (SELECT FROM streams
               WHERE gateway_id = $1::text AND boot_id = $2 AND filed_during IS NOT NULL),
       EXISTS (SELECT FROM streams
               WHERE gateway_id = $1::text AND boot_id <> $2
                 AND filed_during && tstzrange($3, $4))
