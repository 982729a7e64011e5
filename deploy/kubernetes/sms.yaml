apiVersion: apps/v1
kind: StatefulSet
metadata: { name: sms }
spec:
  serviceName: sms
  minReadySeconds: 10
  selector: { matchLabels: { app: sms } }
  template:
    metadata: { labels: { app: sms } }
    spec:
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      nodeSelector: { ng911/sip: "true" }
      containers:
        - name: ng911
          args: [run, sms, --config, ng911.json]
          ports:
            - { name: http, containerPort: 8444 }
            - { name: sip-udp, containerPort: 5090, protocol: UDP }
          env:
            - name: NG911__Services__sms__Webhook__Token
              valueFrom: { secretKeyRef: { name: ng911, key: webhook-token } }
            - name: NG911__Services__sms__Webhook__SendUrl
              valueFrom: { secretKeyRef: { name: ng911, key: webhook-send-url } }
            # On a wildcard address it would look up the ESRP's name to learn its own address.
            - name: NODE
              valueFrom: { fieldRef: { fieldPath: status.hostIP } }
            - { name: NG911__Services__sms__Sip__0, value: "udp:$(NODE):5090" }
            - { name: NG911__Services__sms__Sip__1, value: "tcp:$(NODE):5090" }
          startupProbe: { httpGet: { scheme: HTTPS } }
          livenessProbe: { httpGet: { scheme: HTTPS } }
          readinessProbe: { httpGet: { scheme: HTTPS } }
---
# The webhook. Publish it with a load balancer or an ingress.
apiVersion: v1
kind: Service
metadata: { name: sms }
spec:
  selector: { app: sms }
  ports: [{ name: https, port: 443, targetPort: http }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: sms }
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector: { matchLabels: { app: sms } }
