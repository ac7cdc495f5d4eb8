# docs/operations.md says what goes into .env, and how to put a TLS proxy in front.
name: labcal

x-logging: &logging
  driver: json-file
  options: { max-size: 20m, max-file: "5" }

x-labcal: &labcal
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: *logging
  volumes:
    - data:/data
    - backups:/backups
  environment:
    DATABASE_URL: postgres://labcal@postgres/labcal
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put a long random POSTGRES_PASSWORD into .env}
    REDIS_URL: redis://redis:6379/0
    LABCAL_HOSTS: ${LABCAL_HOSTS:?Put the name of the server into .env as LABCAL_HOSTS}
    LABCAL_HTTPS: ${LABCAL_HTTPS:-true}
    # Any peer, since the port is published to this machine alone.
    LABCAL_PROXY: "*"
    LABCAL_URL: ${LABCAL_URL:-}
    EMAIL_URL: ${EMAIL_URL:-}
    LABCAL_MAIL_FROM: ${LABCAL_MAIL_FROM:-labcal@localhost}
    LABCAL_SEAL_FILE: ${LABCAL_SEAL_FILE:-}
    LABCAL_SEAL_PASSWORD: ${LABCAL_SEAL_PASSWORD:-}
    LABCAL_TIMESTAMP_URL: ${LABCAL_TIMESTAMP_URL:-}
    LABCAL_TIMESTAMP_ROOTS: ${LABCAL_TIMESTAMP_ROOTS:-}
    LABCAL_TIMESTAMP_TIMEOUT_SECONDS: ${LABCAL_TIMESTAMP_TIMEOUT_SECONDS:-}
    LABCAL_LOG_LEVEL: ${LABCAL_LOG_LEVEL:-INFO}
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-checked: &checked
  interval: 30s
  timeout: 15s
  retries: 3
  start_period: 60s

services:
  migrate:
    <<: *labcal
    command: [labcal, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *labcal
    command: [labcal, web]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *checked
      test: [CMD, labcal, health, web]

  # docker compose up --detach --scale worker=3
  worker:
    <<: *labcal
    command: [labcal, worker]
    stop_grace_period: 1m
    healthcheck:
      <<: *checked
      test: [CMD, labcal, health, worker]

  scheduler:
    <<: *labcal
    command: [labcal, scheduler]
    container_name: labcal-scheduler  # a fixed name, so that it cannot be scaled
    healthcheck:
      <<: *checked
      test: [CMD, labcal, health, scheduler]

  postgres:
    image: postgres:15
    restart: unless-stopped
    logging: *logging
    environment:
      POSTGRES_USER: labcal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a long random POSTGRES_PASSWORD into .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *checked
      interval: 5s
      # By TCP, which stays closed until the first initialisation is over.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=labcal]

  # It keeps nothing: the database holds the jobs, and the scheduler sends lost ones again.
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      <<: *checked
      interval: 5s
      test: [CMD, redis-cli, ping]

volumes:
  data:
  backups:
  postgres:
