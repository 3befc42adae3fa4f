UPDATE gateways SET portable = $2 WHERE id = $1;
