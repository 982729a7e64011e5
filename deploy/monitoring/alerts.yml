# critical: callers are affected now. warning: redundancy or accuracy is reduced.
groups:
  - name: ng911
    rules:
      - alert: Ng911NotWatched
        expr: absent(up{job="ng911"})
        for: 1m
        labels: { severity: critical }
        annotations: { summary: Prometheus has no Ng911 targets. }

      # Looks back an hour, because a pod that has gone leaves no target behind.
      - alert: Ng911ServiceDown
        expr: |
          group by (service) (last_over_time(up{job="ng911"}[1h]))
            unless on (service) (up{job="ng911"} == 1 unless on (instance) ng911_serving == 0)
        for: 20s
        labels: { severity: critical }
        annotations: { summary: "No instance of {{ $labels.service }} is serving." }

      - alert: Ng911InstanceDown
        expr: up{job="ng911"} == 0
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} at {{ $labels.instance }} does not answer." }

      - alert: Ng911TwoActivePsaps
        expr: sum by (service) (ng911_serving and on (instance) ng911_psap_queued) > 1
        for: 30s
        labels: { severity: critical }
        annotations: { summary: "The queue of {{ $labels.service }} is split between instances. Check the database." }

      - alert: Ng911Stuck
        expr: ng911_stuck > 0
        labels: { severity: critical }
        annotations: { summary: "A loop or a writer of {{ $labels.service }} makes no progress. Restart it." }

      - alert: Ng911PsapPassingCallsOn
        expr: ng911_psap_unfit == 1
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.service }} cannot read its database, and passes its calls on." }

      - alert: Ng911RoutingFault
        expr: increase(ng911_routing_faults_total[10m]) > 0
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.service }} met a fault of its own while routing. See its log." }

      - alert: Ng911LogIncomplete
        expr: |
          increase(ng911_writes_lost_total[1h]) > 0 or increase(ng911_writes_refused_total[1h]) > 0
            or increase(ng911_psap_recording_gaps_total[1h]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} has writes that are not in its database, or gaps in recordings. See its log." }

      - alert: Ng911DiskLow
        expr: ng911_disk_free_bytes < 1e9
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} has under a gigabyte of disk left." }

      - alert: Ng911DatabaseAway
        expr: ng911_database_away == 1
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} cannot write to the database. Calls go on." }

      # A PSAP's standby refuses probes, so the ESRP counts it as down. An address that is given up counts for a day.
      - alert: Ng911NextHopDown
        expr: |
          ng911_sip_hops_down > 0 unless
            ng911_sip_hops_down{service="esrp"} <= scalar(count(ng911_serving == 0 and on (instance) ng911_psap_queued))
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} has a next hop that is down." }

      - alert: Ng911Overloaded
        expr: increase(ng911_sip_shed_total[5m]) > 0
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.service }} is refusing requests for overload." }

      - alert: Ng911DefaultRouting
        expr: |
          sum by (service) (increase(ng911_default_routes_total[10m]))
            > 0.1 * sum by (service) (increase(ng911_routes_total[10m]))
        for: 2m
        labels: { severity: warning }
        annotations: { summary: "Over 10% of requests at {{ $labels.service }} take the default route. Check LoST." }

      - alert: Ng911SlowRouting
        expr: histogram_quantile(0.95, sum by (service, le) (rate(ng911_setup_delay_seconds_bucket[5m]))) > 0.5
        for: 2m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} holds over 5% of requests for more than 0.5 s." }

      - alert: Ng911CallersWaiting
        expr: ng911_psap_queued > 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "The queue of {{ $labels.service }} has not been empty for a minute." }

      - alert: Ng911SlowAnswering
        expr: histogram_quantile(0.9, sum by (service, le) (rate(ng911_psap_answer_delay_seconds_bucket[1h]))) > 15
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.service }} answered under 90% of the last hour's calls within 15 s." }

      # An outcome has no series until its first call, which increase() would miss.
      - alert: Ng911CallsNotTaken
        expr: |
          increase(ng911_psap_calls_total{outcome=~"overflow|failed"}[5m]) > 0
            or (ng911_psap_calls_total{outcome=~"overflow|failed"} unless last_over_time(ng911_psap_calls_total[1h] offset 5m))
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.service }} could not take a call: {{ $labels.outcome }}." }

      - alert: Ng911TextsLate
        expr: increase(ng911_texts_late_total[5m]) > 0
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.service }} could not deliver a text in time, and told the texter to call." }

      - alert: Ng911TextLinkDown
        expr: max by (service, network) (ng911_text_link_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.service }} has no {{ $labels.network }} link." }

      - alert: Ng911CertificateExpiring
        expr: min by (service) (ng911_certificate_expiry_seconds) - time() < 14 * 86400
        labels: { severity: warning }
        annotations: { summary: "The certificate of {{ $labels.service }} expires within 14 days." }
