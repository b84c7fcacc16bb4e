# plysweep for a team. Copy .env.example to .env, fill it in, then: docker compose up -d --build
# docs/operations.md has the rest.

# Only the steps `migrate` and `roles` are given the superuser's password.
x-writer: &writer
  PLYSWEEP_DB: postgresql://plysweep_writer:${WRITER_PASSWORD:?set it in .env}@postgres:5432/plysweep

x-broker: &broker
  PLYSWEEP_BROKER: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0

x-plysweep: &plysweep
  build: .
  init: true
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "3" }

x-probe: &probe
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 30s

services:
  postgres:
    image: postgres:16
    command: ["postgres", "--shared_buffers=256MB", "--max_wal_size=4GB", "--max_connections=300"]
    environment:
      POSTGRES_USER: plysweep
      POSTGRES_DB: plysweep
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    ports: ["${POSTGRES_ADDRESS:-127.0.0.1}:${POSTGRES_PORT:-5432}:5432"]
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 1gb
    restart: unless-stopped
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "plysweep"]
      interval: 5s
      retries: 20

  # It holds only batch numbers, which the scheduler sends again, so it needs no volume.
  redis:
    image: redis:7
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    ports: ["${REDIS_ADDRESS:-127.0.0.1}:${REDIS_PORT:-6379}:6379"]
    restart: unless-stopped
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 20

  migrate:
    <<: *plysweep
    command: ["plysweep", "db", "upgrade"]
    environment:
      PLYSWEEP_DB: postgresql://plysweep:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/plysweep
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  roles:
    image: postgres:16
    command: ["psql", "--no-psqlrc", "--quiet", "--file", "/roles.sql", "postgresql://plysweep@postgres:5432/plysweep"]
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      WRITER_PASSWORD: ${WRITER_PASSWORD:?set it in .env}
      READER_PASSWORD: ${READER_PASSWORD:?set it in .env}
    volumes: ["./docker/roles.sql:/roles.sql:ro,z"]
    restart: "no"
    depends_on:
      migrate: { condition: service_completed_successfully }

  scheduler:
    <<: *plysweep
    command: ["plysweep", "scheduler"]
    environment:
      <<: [*writer, *broker]
    depends_on: &after-migration
      roles: { condition: service_completed_successfully }
      redis: { condition: service_healthy }
    healthcheck:
      <<: *probe
      test: ["CMD", "plysweep", "health", "scheduler"]

  worker:
    <<: *plysweep
    command: ["plysweep", "worker", "--jobs", "${WORKER_JOBS:-2}"]
    environment:
      <<: [*writer, *broker]
    volumes: ["kernels:/home/plysweep/kernels"]
    stop_grace_period: 1m
    depends_on: *after-migration
    healthcheck:
      <<: *probe
      test: ["CMD", "plysweep", "health", "worker"]
      start_period: 5m  # the first start compiles the kernels

  web:
    <<: *plysweep
    command: ["plysweep", "serve", "--host", "0.0.0.0", "--port", "8000"]
    environment:
      PLYSWEEP_DB: postgresql://plysweep_reader:${READER_PASSWORD:?set it in .env}@postgres:5432/plysweep
      # Even a proxy on this machine reaches the container from an address of Docker's choosing.
      PLYSWEEP_TRUSTED_PROXIES: ${PLYSWEEP_TRUSTED_PROXIES:-*}
      PLYSWEEP_TOKEN: ${PLYSWEEP_TOKEN:?set it in .env}
    # Not the workers' volume: they run the code in theirs, with the right to write results.
    volumes: ["web-kernels:/home/plysweep/kernels"]
    ports: ["${WEB_ADDRESS:-127.0.0.1}:${WEB_PORT:-8000}:8000"]
    depends_on:
      roles: { condition: service_completed_successfully }
    healthcheck:
      <<: *probe
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen("http://127.0.0.1:8000/healthz", timeout=10)

volumes:
  database:
  kernels:
  web-kernels:
