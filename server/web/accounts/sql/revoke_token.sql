UPDATE credentials SET revoked = true WHERE left(digest, $2) = $1 AND label IS NOT NULL;
