UPDATE gateways SET sensor_memory = $1::jsonb -> 'memory' WHERE id = $1::jsonb ->> 'gateway'
