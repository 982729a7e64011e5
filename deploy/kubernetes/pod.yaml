# What the five services have in common. kustomization.yaml merges it into each.
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: every-service }
spec:
  replicas: 2
  # No instance waits for another to become ready.
  podManagementPolicy: Parallel
  template:
    spec:
      terminationGracePeriodSeconds: 90
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: ng911
          image: ng911
          env:
            - name: DATABASE_PASSWORD
              valueFrom: { secretKeyRef: { name: ng911, key: database-password } }
            - name: NG911__Database
              value: Host=postgis.ng911.svc.cluster.local;Database=ng911;Username=ng911;Password=$(DATABASE_PASSWORD)
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 150 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 10, timeoutSeconds: 5 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 2 }
          # No limit on the processor: throttling is heard as gaps in the audio.
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: configuration, mountPath: /etc/ng911, readOnly: true }
            - { name: data, mountPath: /var/lib/ng911 }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: configuration
          projected:
            defaultMode: 288 # 0440
            sources:
              - configMap: { name: ng911 }
              - secret:
                  name: ng911-tls
                  items: [{ key: tls.crt, path: tls/tls.crt }, { key: tls.key, path: tls/tls.key }]
        - { name: tmp, emptyDir: {} }
  # Holds what is spooled while the database is unavailable, and the PSAP's recordings.
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 20Gi } }
