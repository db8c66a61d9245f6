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
        expr: >-
          max by (instance) (
            formferry_kafka_up == 0
            or increase(formferry_submissions_refused_total{reason=~"unavailable|fault|disk_full|busy"}[2m]) > 0)
        for: 3m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} cannot store posts. Look at Kafka, the disk and the file store."

      # For a quiet site, where refusals are minutes apart. A counter begins at 1, which increase() does not see.
      - alert: FormferryRefusedAVisitor
        expr: >-
          max by (instance, reason) (
            increase(formferry_submissions_refused_total{reason=~"unavailable|fault|disk_full|busy"}[15m]) > 0
            or (formferry_submissions_refused_total{reason=~"unavailable|fault|disk_full|busy"}
                unless last_over_time(formferry_submissions_refused_total[1h] offset 15m)))
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refused a post through no fault of the visitor's ({{ $labels.reason }})."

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

      # Every trouble that keeps an owner from their mail, such as form_failing, posts_refused and probe_failed.
      - alert: FormferryNotFlowing
        expr: max(formferry_flowing) == 0
        for: 15m
        labels: {severity: page}
        annotations:
          summary: Some owner is not getting their mail. "formferry status" says why.

      - alert: FormferryTrouble
        expr: >-
          max by (kind) (
            formferry_trouble{kind=~"on_fallback|slowed|auto_replies_held|auto_replies_capped|endpoint_paused|captcha_doubts|akismet_refused|bounces_unread"}
            or formferry_trouble{kind=~"records_lost|audit_stuck|erasure_stuck|config_broken|config_differs|backup_failed|site_mismatch"}) == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The status has named {{ $labels.kind }} for an hour."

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
