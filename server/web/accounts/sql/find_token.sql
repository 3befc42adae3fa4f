SELECT 1 FROM credentials WHERE digest = $1 AND label IS NOT NULL AND NOT revoked;
