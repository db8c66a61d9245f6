# docker compose up --build --scale worker=2
#
# The form is at http://localhost:8080/f/contact, and Mailpit shows its mail at http://localhost:8025.
# The console is at http://localhost:8081.
# Settings are in examples/compose/formferry.yml; edits apply at once.

x-formferry: &formferry
  build: .
  restart: unless-stopped
  depends_on: [kafka]
  environment:
    FORMFERRY_KAFKA: kafka:9092
    FORMFERRY_CONFIG: /etc/formferry/formferry.yml
    FORMFERRY_DATA: /var/lib/formferry/data
    FORMFERRY_OPS_ADDRESS: 0.0.0.0
  volumes:
    # The folder and not the file: an editor that saves by renaming would cut a file mount loose.
    - ./examples/compose:/etc/formferry:ro
    - uploads:/var/lib/formferry/uploads

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # There is no second copy, so a record is on disk before it is acknowledged.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
    volumes:
      - kafka:/var/lib/kafka/data

  ingest:
    <<: *formferry
    command: [ingest]
    ports: ["8080:8080"]

  worker:
    <<: *formferry
    command: [worker]
    # Longer than mail.data-timeout, so that a mail on the wire is finished and not repeated.
    stop_grace_period: 3m

  console:
    <<: *formferry
    command: [console]
    # Its token: docker compose exec console cat data/admin-token
    ports: ["127.0.0.1:8081:8081"]

  mailpit:
    image: axllent/mailpit:v1.27
    restart: unless-stopped
    ports: ["127.0.0.1:8025:8025"]

volumes:
  kafka:
  uploads:
