# Sourced by .ci/run. It uses the machine's PostgreSQL and Redis if they let it in. Otherwise it
# starts its own in a temporary folder, and stops those at the end.

scratch=$(mktemp -d)
as_postgres=()

stop_own_services() {
  [ ! -f "$scratch/pg/postmaster.pid" ] || pg pg_ctl stop --silent --mode immediate --pgdata pg
  [ -z "${redis_pid:-}" ] || kill "$redis_pid"
  rm -rf "$scratch"
}
trap stop_own_services EXIT

# need PROGRAM PACKAGE
need() {
  command -v "$1" >/dev/null && return
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$2" >/dev/null
}

free_port() {
  python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}

# Debian keeps the server's programs off PATH.
pg_program() {
  command -v "$1" || printf '%s\n' /usr/lib/postgresql/*/bin/"$1" | sort -V | tail -1
}

pg() {
  (cd "$scratch" && "${as_postgres[@]}" "$(pg_program "$1")" "${@:2}")
}

find_postgresql() {
  postgresql=postgresql://127.0.0.1:${CI_POSTGRESQL_PORT:-5432}/postgres
  local may="SELECT rolcreatedb OR rolsuper FROM pg_roles WHERE rolname = current_user"
  [ "$(psql "$postgresql" --no-password -XAtc "$may" 2>/dev/null)" = t ] && return

  need "$(pg_program initdb)" postgresql
  if [ "$(id -u)" = 0 ]; then
    as_postgres=(runuser --user postgres --)
    chown postgres "$scratch"
  fi
  local port
  port=$(free_port)
  pg initdb --auth trust --username forgalom --encoding UTF8 --locale C.UTF-8 pg >/dev/null
  pg pg_ctl start --silent --pgdata pg --log pg.log --options "-h 127.0.0.1 -p $port -k $scratch"
  postgresql=postgresql://forgalom@127.0.0.1:$port/postgres
}

redis_answers() {
  [ "$(redis-cli -u "$redis" ping 2>/dev/null)" = PONG ]
}

find_redis() {
  need redis-server redis-server
  redis=redis://127.0.0.1:${CI_REDIS_PORT:-6379}
  redis_answers && return

  local port
  port=$(free_port)
  redis=redis://127.0.0.1:$port
  redis-server --bind 127.0.0.1 --port "$port" --save "" --dir "$scratch" >/dev/null &
  redis_pid=$!
  for _ in {1..50}; do
    redis_answers && return
    sleep 0.2
  done
  echo "Redis did not start" >&2
  return 1
}
