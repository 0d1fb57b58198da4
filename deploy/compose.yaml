# Untested: this file has not been run. Two nodes on one PostgreSQL; docs/cluster.md explains the flags.
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > deploy/.env
#   docker compose -f deploy/compose.yaml up --build
#
# Only one container can have a port of the machine, so the rooms' ports lead to the first node. On machines of their
# own, all nodes publish the same ports.

x-node: &node
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    TOMBOLO_DATABASE: postgres://tombolo:${POSTGRES_PASSWORD:?set it in deploy/.env}@database/tombolo
  depends_on:
    database:
      condition: service_healthy
  init: true
  restart: unless-stopped
  stop_grace_period: 30s

services:
  first:
    <<: *node
    command: [--node-address, "first:7281", --room-ports, 24000-24099]
    ports: ["8080:8080", "24000-24099:24000-24099"]

  second:
    <<: *node
    command: [--node-address, "second:7281", --room-ports, 24000-24099]
    ports: ["8081:8080"]

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: tombolo
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tombolo]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  database:
