SELECT id, revoked FROM gateways ORDER BY id
