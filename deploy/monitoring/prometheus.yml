# For deploy/ng911.json. The alerts and the dashboard need the job ng911, and a label service that its instances share.
global:
  scrape_interval: 10s
  evaluation_interval: 10s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: ng911
    # The name in the certificate. Add ca_file if its authority is private.
    tls_config: { server_name: psap.example.org }
    static_configs:
      - { targets: ["127.0.0.1:8081"], labels: { service: lost } }
      - { targets: ["127.0.0.1:8082"], labels: { service: esrp } }
      - { targets: ["127.0.0.1:8083"], labels: { service: gateway } }
      - { targets: ["192.0.2.10:8443"], labels: { service: psap, __scheme__: https } }
      - { targets: ["192.0.2.10:8444"], labels: { service: sms, __scheme__: https } }
