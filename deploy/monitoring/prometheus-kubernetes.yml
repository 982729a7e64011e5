# For the Kubernetes manifests. It finds pods and not endpoints, so that the PSAP's standby is watched too.
global:
  scrape_interval: 10s
  evaluation_interval: 10s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: ng911
    # The name in the certificate. Add ca_file if its authority is private.
    tls_config: { server_name: psap.example.org }
    kubernetes_sd_configs:
      - { role: pod, namespaces: { names: [ng911] } }
    relabel_configs:
      - { source_labels: [__meta_kubernetes_pod_container_port_name], regex: http, action: keep }
      - { source_labels: [__meta_kubernetes_pod_label_app], target_label: service }
      - { source_labels: [__meta_kubernetes_pod_name], target_label: instance }
      - { source_labels: [service], regex: psap|sms, target_label: __scheme__, replacement: https }
