apiVersion: apps/v1
kind: StatefulSet
metadata: { name: psap }
spec:
  serviceName: psap
  # The standby is never ready, so a rolling update would wait for ever. To upgrade, delete the standby and then the active pod.
  updateStrategy: { type: OnDelete }
  selector: { matchLabels: { app: psap } }
  template:
    metadata: { labels: { app: psap } }
    spec:
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      nodeSelector: { ng911/sip: "true" }
      containers:
        - name: ng911
          args: [run, psap, --config, ng911.json]
          ports:
            - { name: http, containerPort: 8443 }
            - { name: sip-udp, containerPort: 5080, protocol: UDP }
            - { name: sip-tls, containerPort: 5081 }
            - { name: msrp, containerPort: 2855 }
          startupProbe: { httpGet: { scheme: HTTPS } }
          livenessProbe: { httpGet: { scheme: HTTPS } }
          readinessProbe: { httpGet: { scheme: HTTPS } }
---
# Names the standby too, which refuses calls until it takes over. A takeover then waits for no DNS cache.
apiVersion: v1
kind: Service
metadata: { name: psap }
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app: psap }
  ports: [{ name: sip, port: 5080, protocol: UDP }]
---
# Leads to the active instance alone. Publish it with a load balancer or an ingress.
apiVersion: v1
kind: Service
metadata: { name: console }
spec:
  selector: { app: psap }
  ports: [{ name: https, port: 443, targetPort: http }]
---
# Draining a node never evicts the active instance. Delete that pod yourself, at a quiet moment.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: psap }
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector: { matchLabels: { app: psap } }
