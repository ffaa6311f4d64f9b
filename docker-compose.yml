# The whole service on one host. docs/operating/deployment.md says what to put in .env.
name: cavitymap

x-settings: &settings
  CAVITYMAP_DATABASE_URL: postgresql://cavitymap:${POSTGRES_PASSWORD:?put a password of letters and digits in .env}@postgres:5432/cavitymap
  CAVITYMAP_BROKER_URL: redis://redis:6379/0
  CAVITYMAP_LEASE_SECONDS: ${CAVITYMAP_LEASE_SECONDS:-}

x-process: &process
  build: .
  environment: *settings
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Time to hand running jobs back.
  stop_grace_period: 30s
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

# On a processor unlike the builder's, the first start compiles the solver.
x-patience: &patience
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 5m

x-worker: &worker
  <<: *process
  healthcheck:
    <<: *patience
    test: [CMD, cavitymap, worker, --check]

services:
  api:
    <<: *process
    command: [cavitymap, serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      # The server refuses to start unless one of these two has a key.
      CAVITYMAP_API_KEYS: ${CAVITYMAP_API_KEYS:-}
      CAVITYMAP_LABELLED_KEYS: ${CAVITYMAP_LABELLED_KEYS:-}
      CAVITYMAP_ROOT_PATH: ${CAVITYMAP_ROOT_PATH:-}
      CAVITYMAP_RETENTION_DAYS: ${CAVITYMAP_RETENTION_DAYS:-}
      CAVITYMAP_MAX_BODY_BYTES: ${CAVITYMAP_MAX_BODY_BYTES:-}
      CAVITYMAP_MAX_QUEUED_JOBS: ${CAVITYMAP_MAX_QUEUED_JOBS:-}
      CAVITYMAP_HELPER_SECONDS: ${CAVITYMAP_HELPER_SECONDS:-}
      CAVITYMAP_HELPER_MEMORY_MB: ${CAVITYMAP_HELPER_MEMORY_MB:-}
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    healthcheck:
      <<: *patience
      # The empty proxy table keeps a firm's HTTP_PROXY out of the way.
      test:
        - CMD
        - python
        - -c
        - from urllib.request import *; build_opener(ProxyHandler({})).open("http://127.0.0.1:8000/health/ready")

  worker:
    <<: *worker
    command: [cavitymap, worker]

  gpu-worker:
    <<: *worker
    profiles: [gpu]
    build:
      context: .
      args: {EXTRAS: "[gpu]"}
    command: [cavitymap, worker, --gpu]
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, count: 1, capabilities: [gpu]}

  migrate:
    <<: *process
    command: [cavitymap, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:17-alpine
    # Room for the API, the GPU worker and four workers, however many cores the host has.
    command: [postgres, -c, "max_connections=${POSTGRES_MAX_CONNECTIONS:-300}"]
    environment:
      POSTGRES_USER: cavitymap
      POSTGRES_DB: cavitymap
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a password of letters and digits in .env}
    volumes: [database:/var/lib/postgresql/data]
    restart: unless-stopped
    healthcheck:
      # Over TCP, because the server that initialises a new volume listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cavitymap]
      interval: 5s
      retries: 12

  redis:
    image: redis:7-alpine
    # Redis only wakes workers. The jobs are in the database, so it keeps nothing.
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

volumes:
  database:
