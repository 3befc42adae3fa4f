INSERT INTO certificates (serial, gateway_id, expires_at) VALUES ($1, $2, $3)
