-- Of the gateways at beds, the $1 whose newest certificate expires soonest.
SELECT gateways.id, wall_ms(max(expires_at))
FROM gateways
JOIN certificates ON gateway_id = gateways.id
WHERE bed_id IS NOT NULL
GROUP BY gateways.id
ORDER BY 2
LIMIT $1;
