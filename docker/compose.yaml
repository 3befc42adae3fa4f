# The demo's ward in containers:  docker-compose --file docker/compose.yaml up --build
# The service "setup" prints the address and the password.

x-build: &build
  context: ..
  dockerfile: docker/Dockerfile
  args:
    BASE_IMAGE: ${BASE_IMAGE:-debian:13-slim}

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  networks: [inside]

x-often: &often
  interval: 3s
  timeout: 3s
  retries: 20

services:
  database:
    <<: *confined
    build:
      <<: *build
      target: database
      # PostgreSQL opens only its own major version's data, and Debian 12's made the volumes in use.
      args:
        BASE_IMAGE: ${BASE_IMAGE:-debian:12-slim}
    volumes:
      - database:/srv/database
      - secret:/srv/secret
    healthcheck:
      <<: *often
      test: [CMD, pg_isready, --host=127.0.0.1, --username=pulseward, --dbname=postgres]

  setup:
    <<: *confined
    build: {<<: *build, target: server}
    command: /opt/pulseward/setup
    restart: "no"
    environment:
      PULSEWARD_BEDS: ${PULSEWARD_BEDS:-12}
      PULSEWARD_PORT: ${PULSEWARD_PORT:-8443}
    volumes:
      - secret:/srv/secret:ro
      - installation:/srv/pulseward
      - broker:/srv/pulseward/broker
      - gateways:/srv/pulseward/gateways
    depends_on:
      database: {condition: service_healthy}

  broker:
    <<: *confined
    build: {<<: *build, target: broker}
    volumes:
      - broker:/srv/pulseward/broker:ro
    healthcheck:
      <<: *often
      # A socket listens on 8883. Connecting without a certificate would fill the log with errors.
      test: [CMD, grep, -qE, ":22B3 0+:0000 0A", /proc/net/tcp]
    depends_on:
      setup: {condition: service_completed_successfully}

  server:
    <<: *confined
    build: {<<: *build, target: server}
    networks: [inside, outside]
    ports: ["127.0.0.1:${PULSEWARD_PORT:-8443}:8443"]
    volumes:
      - installation:/srv/pulseward:ro
      - state:/srv/state
    healthcheck:
      <<: *often
      test: [CMD, curl, -fsS, --cacert, /srv/pulseward/ca.crt, "https://localhost:8443/healthz"]
    depends_on:
      broker: {condition: service_healthy}

  gateways:
    <<: *confined
    build: {<<: *build, target: gateways}
    volumes:
      - gateways:/srv/pulseward/gateways
    healthcheck:
      <<: *often
      # A connection to the broker's port, 8883, is established.
      test: [CMD, grep, -qE, ":22B3 01", /proc/net/tcp]
    depends_on:
      server: {condition: service_healthy}

networks:
  inside: {internal: true}
  outside: {}

volumes:
  database: {}
  secret: {}
  installation: {}
  state: {}
  broker: {}
  gateways: {}
