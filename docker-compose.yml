# docs/operation.md says how to start it. The variables come from a file .env beside this one.
x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

services:
  app:
    <<: *service
    build: .
    init: true
    read_only: true
    cap_drop: [ALL]
    tmpfs: [/tmp]
    environment:
      DATABASE_URL: postgresql://forgalom@database/forgalom
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
      REDIS_URL: redis://redis
      FORGALOM_HOSTS: ${FORGALOM_HOST:?give the host name that browsers use}
      FORGALOM_BEHIND_TLS_PROXY: "true"
      FORGALOM_PROCESSES: ${FORGALOM_PROCESSES:-2}
    volumes: ["data:/data"]
    networks: [inside]
    depends_on:
      database: {condition: service_healthy}
      redis: {condition: service_healthy}

  database:
    <<: *service
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: forgalom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [inside]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, forgalom]
      interval: 5s
      start_period: 60s

  redis:
    <<: *service
    image: redis:7-alpine
    user: redis
    cap_drop: [ALL]
    # It only passes hints on, so it keeps nothing.
    command: [redis-server, --save, "", --appendonly, "no"]
    networks: [inside]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  proxy:
    <<: *service
    image: caddy:2-alpine
    cap_drop: [ALL]
    cap_add: [NET_BIND_SERVICE]
    environment:
      FORGALOM_HOST: ${FORGALOM_HOST:?give the host name that browsers use}
      FORGALOM_TLS: ${FORGALOM_TLS:-internal}
    ports: ["80:80", "443:443"]
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    networks: [inside, outside]
    depends_on:
      app: {condition: service_healthy}
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8081/health"]
      interval: 10s

networks:
  inside: {internal: true}
  outside: {}

volumes:
  data: {}
  database: {}
  certificates: {}
