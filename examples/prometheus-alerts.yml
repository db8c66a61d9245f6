# Alert rules for Prometheus. Scrape /actuator/prometheus on the ops port of every role, as the job "formferry".
# Every worker reports the figures of the whole pipeline, hence max() and not sum().
groups:
  - name: formferry
    rules:
      - alert: FormferryDown
        expr: up{job="formferry"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: FormferryRefusesVisitors
        expr: formferry_kafka_up == 0 or increase(formferry_submissions_refused_total{reason=~"unavailable|fault"}[2m]) > 0
        for: 3m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} cannot store posts. Look at Kafka and the file store."

      - alert: FormferryHasNoWorker
        expr: absent(formferry_workers > 0)
        for: 5m
        labels: {severity: page}
        annotations:
          summary: No worker is running. Posts are kept, and wait.

      - alert: FormferryRelayDown
        expr: max(formferry_relay_up) == 0
        for: 10m
        labels: {severity: page}
        annotations:
          summary: Sending is paused. "formferry status" says why.

      - alert: FormferryBehind
        expr: max(formferry_oldest_waiting_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A submission has waited for {{ $value | humanizeDuration }}."

      - alert: FormferryDeadLetters
        expr: max(formferry_dead_letters) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ $value }} deliveries were given up. See "formferry dead list".'
