# Give the carrier the address of every node labelled ng911/sip, or an SRV record that lists them.
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: gateway }
spec:
  serviceName: gateway
  minReadySeconds: 10
  selector: { matchLabels: { app: gateway } }
  template:
    metadata: { labels: { app: gateway } }
    spec:
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      nodeSelector: { ng911/sip: "true" }
      containers:
        - name: ng911
          args: [run, gateway, --config, ng911.json]
          ports:
            - { name: http, containerPort: 8083 }
            - { name: sip-udp, containerPort: 5060, protocol: UDP }
            - { name: sip-tls, containerPort: 5061 }
---
apiVersion: v1
kind: Service
metadata: { name: gateway }
spec:
  clusterIP: None
  selector: { app: gateway }
  ports: [{ name: sip, port: 5060, protocol: UDP }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: gateway }
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector: { matchLabels: { app: gateway } }
