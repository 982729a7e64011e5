apiVersion: apps/v1
kind: StatefulSet
metadata: { name: esrp }
spec:
  serviceName: esrp
  minReadySeconds: 10
  selector: { matchLabels: { app: esrp } }
  template:
    metadata: { labels: { app: esrp } }
    spec:
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      nodeSelector: { ng911/sip: "true" }
      containers:
        - name: ng911
          args: [run, esrp, --config, ng911.json]
          ports:
            - { name: http, containerPort: 8082 }
            - { name: sip-udp, containerPort: 5070, protocol: UDP }
---
apiVersion: v1
kind: Service
metadata: { name: esrp }
spec:
  clusterIP: None
  selector: { app: esrp }
  ports: [{ name: sip, port: 5070, protocol: UDP }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: esrp }
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector: { matchLabels: { app: esrp } }
