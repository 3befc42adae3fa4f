UPDATE credentials SET revoked = true WHERE digest = $1;
