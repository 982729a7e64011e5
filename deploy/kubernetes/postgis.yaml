# One server, with no replica. Calls go on without it, but for live service use a replicated PostgreSQL in its place.
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: postgis }
spec:
  serviceName: postgis
  selector: { matchLabels: { app: postgis } }
  template:
    metadata: { labels: { app: postgis } }
    spec:
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: postgis
          image: postgis/postgis:16-3.5
          env:
            - { name: POSTGRES_DB, value: ng911 }
            # Below the volume's root, which is not empty.
            - { name: PGDATA, value: /var/lib/postgresql/data/16 }
            - name: POSTGRES_PASSWORD
              valueFrom: { secretKeyRef: { name: ng911, key: postgres-password } }
            - name: NG911_DATABASE_PASSWORD
              valueFrom: { secretKeyRef: { name: ng911, key: database-password } }
          ports: [{ name: postgres, containerPort: 5432 }]
          readinessProbe:
            exec: { command: [pg_isready, --host=127.0.0.1, --username=postgres] }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql/data }
            - { name: setup, mountPath: /docker-entrypoint-initdb.d/20_ng911.sql, subPath: database.sql }
      volumes:
        - { name: setup, configMap: { name: postgis } }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 50Gi } }
---
apiVersion: v1
kind: Service
metadata: { name: postgis }
spec:
  selector: { app: postgis }
  ports: [{ name: postgres, port: 5432 }]
