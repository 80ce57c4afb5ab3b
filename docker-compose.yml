# Put POSTGRES_PASSWORD in a file named .env beside this one. See docs/operations.md.
# Every assetmaint command migrates the database as it starts, one at a time.

x-assetmaint: &assetmaint
  build: .
  init: true
  restart: unless-stopped
  volumes:
    - data:/data # attachments, and the generated secret key
  env_file: .env # every other setting, and the addresses of database sources
  environment:
    DATABASE_URL: postgres://assetmaint@postgres:5432/assetmaint
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    ASSETMAINT_LOG_FORMAT: json
    ASSETMAINT_LOG_LEVEL: ${ASSETMAINT_LOG_LEVEL:-info}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  logging:
    driver: local # rotates by itself

x-probe: &probe
  interval: 60s
  timeout: 30s
  retries: 3
  start_period: 120s

services:
  web:
    <<: *assetmaint
    command: ["assetmaint", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "${ASSETMAINT_LISTEN:-127.0.0.1:8000}:8000"
    healthcheck:
      <<: *probe
      test: ["CMD", "python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/health/')"]

  worker:
    <<: *assetmaint
    command: ["assetmaint", "worker"]
    stop_grace_period: 60s
    deploy:
      replicas: 2
    healthcheck:
      <<: *probe
      test: ["CMD-SHELL", "celery -A assetmaint.celery inspect ping --timeout 10 -d celery@$$(uname -n)"]

  beat:
    <<: *assetmaint
    command: ["assetmaint", "beat"]
    healthcheck:
      <<: *probe
      test: ["CMD", "assetmaint", "health", "--only", "scheduler"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256m
    environment:
      POSTGRES_USER: assetmaint
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "assetmaint"]
      interval: 5s
      retries: 24

  redis:
    image: redis:7
    restart: unless-stopped
    # Jobs live in PostgreSQL, so Redis may restart empty.
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 24

volumes:
  data:
  database:
