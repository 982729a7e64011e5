# One machine. The services use the host's network, since SIP and SDP carry addresses and RTP needs thousands of ports.
x-ng911: &ng911
  image: ng911:0.1.0
  network_mode: host
  environment: &environment
    NG911__Database: Host=127.0.0.1;Database=ng911;Username=ng911;Password=${NG911_DATABASE_PASSWORD:?}
  volumes:
    - ./ng911.json:/etc/ng911/ng911.json:ro
    # The folder and not its files, so that a renewed certificate is seen.
    - /etc/ng911/tls:/etc/ng911/tls:ro
    - data:/var/lib/ng911
  # For the order only: calls go on without the database.
  depends_on: [postgis]
  restart: unless-stopped
  stop_grace_period: 90s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  ulimits: { nofile: 65536 }
  logging: { driver: local }

services:
  lost:
    <<: *ng911
    command: [run, lost, --config, ng911.json]
  gateway:
    <<: *ng911
    command: [run, gateway, --config, ng911.json]
  esrp:
    <<: *ng911
    command: [run, esrp, --config, ng911.json]
  psap:
    <<: *ng911
    command: [run, psap, --config, ng911.json]
  sms:
    <<: *ng911
    command: [run, sms, --config, ng911.json]
    environment:
      <<: *environment
      NG911__Services__sms__Webhook__Token: ${NG911_WEBHOOK_TOKEN:?}
      NG911__Services__sms__Webhook__SendUrl: ${NG911_WEBHOOK_SEND_URL:?}

  postgis:
    image: postgis/postgis:16-3.5
    environment:
      POSTGRES_DB: ng911
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
      NG911_DATABASE_PASSWORD: ${NG911_DATABASE_PASSWORD:?}
    ports: ["127.0.0.1:5432:5432"]
    volumes:
      - ./database.sql:/docker-entrypoint-initdb.d/20_ng911.sql:ro
      - postgis:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 10s
    restart: unless-stopped
    stop_grace_period: 60s
    shm_size: 256m
    security_opt: ["no-new-privileges:true"]
    logging: { driver: local }

volumes:
  data:
  postgis:
