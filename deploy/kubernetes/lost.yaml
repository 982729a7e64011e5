apiVersion: apps/v1
kind: StatefulSet
metadata: { name: lost }
spec:
  serviceName: lost
  minReadySeconds: 10
  selector: { matchLabels: { app: lost } }
  template:
    metadata: { labels: { app: lost } }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: DoNotSchedule
          labelSelector: { matchLabels: { app: lost } }
      containers:
        - name: ng911
          args: [run, lost, --config, ng911.json]
          ports:
            - { name: http, containerPort: 8081 }
---
apiVersion: v1
kind: Service
metadata: { name: lost }
spec:
  selector: { app: lost }
  ports: [{ name: http, port: 8081 }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: lost }
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector: { matchLabels: { app: lost } }
