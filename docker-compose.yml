# Set WARRANTY_API_KEYS=tenant:key, in the shell or in .env, and run `docker compose up --build`.
name: warranty

# `environment` outranks `env_file`, so each value there is only a default for the shell or .env to replace.
x-store: &store ${WARRANTY_REDIS_URL:-redis://redis:6379/0}

x-warranty: &warranty
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: .env
      required: false
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *warranty
    command: [api, --host, 0.0.0.0, --port, "8000"]
    environment:
      WARRANTY_REDIS_URL: *store
      # With neither of these, the API says so and stops.
      WARRANTY_API_KEYS: ${WARRANTY_API_KEYS:-}
      WARRANTY_ALLOW_ANONYMOUS: ${WARRANTY_ALLOW_ANONYMOUS:-false}
    ports:
      - ${API_ADDRESS:-127.0.0.1:8000}:8000
    healthcheck:
      # /readyz asks the store and a worker, so this is the workers' check too.
      test:
        - CMD
        - python
        - -c
        - from http.client import HTTPConnection as C; c = C("127.0.0.1:8000"); c.request("GET", "/readyz"); assert c.getresponse().status == 200
      interval: 10s
      timeout: 8s
      start_period: 60s

  worker:
    <<: *warranty
    command: [worker, --workers, "2"]
    environment:
      WARRANTY_REDIS_URL: *store

  redis:
    image: redis:7.4-alpine
    command: >-
      redis-server --appendonly yes --appendfsync always --save ""
      --maxmemory ${STORE_MEMORY:-1gb} --maxmemory-policy noeviction
    restart: unless-stopped
    stop_grace_period: 30s
    volumes:
      - studies:/data
    healthcheck:
      # Without -e, the error that Redis gives while it loads its data would count as health.
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 2s
      timeout: 2s
      start_period: 5m

volumes:
  studies:
