# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: A standby, an old overflow and a few default routes raise nothing
    interval: 1m
    input_series:
      - { series: 'up{job="ng911", service="psap", instance="a"}', values: 1x20 }
      - { series: 'up{job="ng911", service="psap", instance="b"}', values: 1x20 }
      - { series: 'ng911_serving{service="psap", instance="a"}', values: 1x20 }
      - { series: 'ng911_serving{service="psap", instance="b"}', values: 0x20 }
      - { series: 'ng911_psap_queued{service="psap", instance="a"}', values: 0x20 }
      - { series: 'ng911_psap_queued{service="psap", instance="b"}', values: 0x20 }
      - { series: 'ng911_psap_calls_total{service="psap", outcome="overflow"}', values: 1x20 }
      - { series: 'ng911_serving{service="esrp", instance="c"}', values: 1x20 }
      - { series: 'ng911_serving{service="esrp", instance="d"}', values: 1x20 }
      - { series: 'ng911_sip_hops_down{service="esrp"}', values: 1x20 }
      - { series: 'ng911_routes_total{service="esrp"}', values: 0+100x20 }
      - { series: 'ng911_default_routes_total{service="esrp"}', values: 0+5x20 }
      - { series: 'ng911_certificate_expiry_seconds{service="esrp"}', values: 2000000x20 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 20m, exp_samples: [] }

  - name: Each fault raises its alert
    interval: 1m
    input_series:
      - { series: 'up{job="ng911", service="psap", instance="a"}', values: 0x20 }
      - { series: 'up{job="ng911", service="psap", instance="b"}', values: 1x20 }
      - { series: 'ng911_serving{service="psap", instance="b"}', values: 0x20 }
      - { series: 'up{job="ng911", service="lost", instance="c"}', values: 1 1 stale }
      - { series: 'ng911_serving{service="east", instance="d"}', values: 1x20 }
      - { series: 'ng911_serving{service="east", instance="e"}', values: 1x20 }
      - { series: 'ng911_psap_queued{service="east", instance="d"}', values: 2x20 }
      - { series: 'ng911_psap_queued{service="east", instance="e"}', values: 0x20 }
      - { series: 'ng911_psap_calls_total{service="east", outcome="overflow"}', values: _x19 1 1 }
      - { series: 'ng911_psap_answer_delay_seconds_bucket{service="east", le="15"}', values: 0+8x20 }
      - { series: 'ng911_psap_answer_delay_seconds_bucket{service="east", le="20"}', values: 0+10x20 }
      - { series: 'ng911_psap_answer_delay_seconds_bucket{service="east", le="+Inf"}', values: 0+10x20 }
      - { series: 'ng911_database_away{service="esrp"}', values: 1x20 }
      - { series: 'ng911_stuck{service="esrp"}', values: 1x20 }
      - { series: 'ng911_psap_unfit{service="east"}', values: 1x20 }
      - { series: 'ng911_routing_faults_total{service="esrp"}', values: 0+1x20 }
      - { series: 'ng911_writes_lost_total{service="esrp"}', values: 0+1x20 }
      - { series: 'ng911_disk_free_bytes{service="esrp"}', values: 5000x20 }
      - { series: 'ng911_sip_hops_down{service="esrp"}', values: 1x20 }
      - { series: 'ng911_sip_shed_total{service="esrp"}', values: 0+1x20 }
      - { series: 'ng911_routes_total{service="esrp"}', values: 0+100x20 }
      - { series: 'ng911_default_routes_total{service="esrp"}', values: 0+20x20 }
      - { series: 'ng911_setup_delay_seconds_bucket{service="esrp", le="0.5"}', values: 0+90x20 }
      - { series: 'ng911_setup_delay_seconds_bucket{service="esrp", le="1"}', values: 0+100x20 }
      - { series: 'ng911_setup_delay_seconds_bucket{service="esrp", le="+Inf"}', values: 0+100x20 }
      - { series: 'ng911_certificate_expiry_seconds{service="esrp"}', values: 1000000x20 }
      - { series: 'ng911_texts_late_total{service="sms"}', values: 0+1x20 }
      - { series: 'ng911_text_link_up{service="sms", network="smpp"}', values: 0x20 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="Ng911ServiceDown"}', value: 2 }
          - { labels: '{alertname="Ng911InstanceDown"}', value: 1 }
          - { labels: '{alertname="Ng911TwoActivePsaps"}', value: 1 }
          - { labels: '{alertname="Ng911Stuck"}', value: 1 }
          - { labels: '{alertname="Ng911PsapPassingCallsOn"}', value: 1 }
          - { labels: '{alertname="Ng911RoutingFault"}', value: 1 }
          - { labels: '{alertname="Ng911LogIncomplete"}', value: 1 }
          - { labels: '{alertname="Ng911DiskLow"}', value: 1 }
          - { labels: '{alertname="Ng911DatabaseAway"}', value: 1 }
          - { labels: '{alertname="Ng911NextHopDown"}', value: 1 }
          - { labels: '{alertname="Ng911Overloaded"}', value: 1 }
          - { labels: '{alertname="Ng911DefaultRouting"}', value: 1 }
          - { labels: '{alertname="Ng911SlowRouting"}', value: 1 }
          - { labels: '{alertname="Ng911CallersWaiting"}', value: 1 }
          - { labels: '{alertname="Ng911SlowAnswering"}', value: 1 }
          - { labels: '{alertname="Ng911CallsNotTaken"}', value: 1 }
          - { labels: '{alertname="Ng911TextsLate"}', value: 1 }
          - { labels: '{alertname="Ng911TextLinkDown"}', value: 1 }
          - { labels: '{alertname="Ng911CertificateExpiring"}', value: 1 }

  - name: So does having no targets
    interval: 1m
    alert_rule_test:
      - alertname: Ng911NotWatched
        eval_time: 2m
        exp_alerts:
          - exp_labels: { job: ng911, severity: critical }
            exp_annotations: { summary: Prometheus has no Ng911 targets. }
