UPDATE gateways SET revoked = true, bed_id = NULL WHERE id = $1;
