INSERT INTO audit (id, at, user_name, peer, method, path, status, admission_id)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
ON CONFLICT DO NOTHING;
