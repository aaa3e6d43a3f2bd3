# See docs/operating.md. Set NEO4J_PASSWORD and PREFECT_PASSWORD, here or in .env, and make ./inbox.

x-service: &service
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 1m

x-health: &health
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 3m

x-quiet: &quiet
  DO_NOT_TRACK: "1"
  PREFECT_SERVER_ANALYTICS_ENABLED: "false"
  PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"

x-client: &client
  <<: *quiet
  NEO4J_URI: bolt://neo4j:7687
  NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Choose a password of 8 characters or more}
  PREFECT_API_URL: http://prefect:4200/api
  PREFECT_API_AUTH_STRING: admin:${PREFECT_PASSWORD:?Choose a password}

x-after-servers: &after-servers
  neo4j: {condition: service_healthy}
  prefect: {condition: service_healthy}

services:
  neo4j:
    <<: *service
    command: [sectorwise, db, serve, --host, 0.0.0.0, --port, "7687"]
    environment:
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Choose a password of 8 characters or more}
    ports: ["127.0.0.1:7687:7687"]
    volumes: ["graph:/data"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 7687))"]

  prefect:
    <<: *service
    command: [prefect, server, start, --host, 0.0.0.0, --port, "4200"]
    environment:
      <<: *quiet
      PREFECT_HOME: /data
      PREFECT_SERVER_API_AUTH_STRING: admin:${PREFECT_PASSWORD:?Choose a password}
      PREFECT_UI_API_URL: /api
      PREFECT_UI_STATIC_DIRECTORY: /data/pages
    ports: ["127.0.0.1:4200:4200"]
    volumes: ["prefect:/data"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:4200/api/health').raise_for_status()"]

  deployments:
    <<: *service
    command: [sectorwise, serve, --inbox, /inbox, --cron, "${SECTORWISE_CRON:-0 2 * * *}"]
    environment:
      <<: *client
      PREFECT_RUNNER_SERVER_ENABLE: "true"
      PREFECT_RUNNER_SERVER_HOST: 127.0.0.1
      PREFECT_RUNNER_SERVER_PORT: "8080"
    depends_on: *after-servers
    volumes: ["runs:/data", "./inbox:/inbox:ro"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8080/health').raise_for_status()"]

  viewer:
    <<: *service
    command: [sectorwise, view, --host, 0.0.0.0, --port, "8501"]
    environment:
      <<: *client
      SECTORWISE_ALLOWED_HOSTS: ${SECTORWISE_ALLOWED_HOSTS:-localhost}
    depends_on: *after-servers
    ports: ["127.0.0.1:8501:8501"]
    volumes: ["runs:/data"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8501/_stcore/health').raise_for_status()"]

  # Dask has no sign-in and runs whatever it is sent, so it has no port on the host.
  dask-scheduler:
    <<: *service
    profiles: [dask]
    command: [dask, scheduler, --host, 0.0.0.0, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:8787"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8787/health').raise_for_status()"]

  dask-worker:
    <<: *service
    profiles: [dask]
    command: [dask, worker, "tcp://dask-scheduler:8786", --nthreads, "1", --no-dashboard, --dashboard-address, "127.0.0.1:8788"]
    environment: *quiet
    depends_on:
      dask-scheduler: {condition: service_healthy}
    deploy: {replicas: 2}
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8788/health').raise_for_status()"]

volumes:
  graph:
  prefect:
  runs:
