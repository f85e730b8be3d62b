# A trial stack. Its ports are published on loopback only.
#
#   docker compose up --build                  then "docker compose port nudge 8080" gives the dashboard; its token is local-trial
#   docker compose up --scale nudge=3          each copy takes one of the ports 8080 to 8084
#   docker compose --profile monitoring up     adds Prometheus on 9090 and Grafana on 3000

x-nudge: &nudge
  build: .
  environment:
    KAFKA: kafka:29092
    REGISTRY: http://schema-registry:8081
    NUDGE_HOST: 0.0.0.0
    NUDGE_TOKEN: ${NUDGE_TOKEN:-local-trial}

services:
  kafka:
    # Not 4.3.1 or 4.4.0, which can tear a transaction when a lone broker restarts (KAFKA-20734).
    image: apache/kafka:4.2.2
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: INSIDE://:29092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:29092,OUTSIDE://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_TRANSACTION_ABORT_TIMED_OUT_TRANSACTION_CLEANUP_INTERVAL_MS: 1000
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-broker-api-versions.sh", "--bootstrap-server", "localhost:9092"]
      interval: 10s
      timeout: 10s
      retries: 12

  schema-registry:
    image: confluentinc/cp-schema-registry:8.3.0
    ports: ["127.0.0.1:8085:8081"]
    depends_on:
      kafka: {condition: service_healthy}
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:29092
    healthcheck:
      # Recent images have no curl.
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/localhost/8081 && printf 'GET /subjects HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q ' 200 ' <&3"]
      interval: 5s
      timeout: 5s
      retries: 24

  nudge:
    <<: *nudge
    command: [run, --config, /opt/nudge/examples/delivery.yaml, --state-dir, /var/lib/nudge/state]
    ports: ["127.0.0.1:8080-8084:8080"]
    stop_grace_period: 30s
    restart: on-failure
    depends_on:
      schema-registry: {condition: service_healthy}
    healthcheck:
      test: ["CMD", "curl", "-fs", "http://localhost:8080/health/ready"]
      interval: 5s
      timeout: 5s
      retries: 24

  simulator:
    <<: *nudge
    command: [simulate, --config, /opt/nudge/examples/delivery.yaml, --spend, --rate, "50", --rounds, "1000000",
              --decline, "0.05", --silent, "0.02", --reward-delay, "exponential:2s"]
    depends_on:
      nudge: {condition: service_healthy}

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    ports: ["127.0.0.1:9090:9090"]
    environment:
      NUDGE_TOKEN: ${NUDGE_TOKEN:-local-trial}
    # Prometheus reads a token from a file, and not from the environment.
    entrypoint: [sh, -c, 'printf %s "$$NUDGE_TOKEN" >/tmp/nudge-token && exec prometheus --config.file=/etc/prometheus/prometheus.yml']
    volumes:
      - ./monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
    healthcheck:
      test: ["CMD", "wget", "-qO-", "http://localhost:9090/-/ready"]
      interval: 5s

  grafana:
    image: grafana/grafana:12.1.0
    profiles: [monitoring]
    ports: ["127.0.0.1:3000:3000"]
    depends_on:
      prometheus: {condition: service_healthy}
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /var/lib/grafana/dashboards/nudge.json
    volumes:
      - ./monitoring/grafana/datasource.yml:/etc/grafana/provisioning/datasources/nudge.yml:ro
      - ./monitoring/grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/nudge.yml:ro
      - ./monitoring/grafana/nudge.json:/var/lib/grafana/dashboards/nudge.json:ro
