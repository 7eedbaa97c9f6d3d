# What the pods of every role share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-role
spec:
  # An old pod goes only after DNS caches and clients have learnt of its replacement.
  minReadySeconds: 50
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    spec:
      automountServiceAccountToken: false
      # Service links would add variables named RATEBOOK_….
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: ratebook}
          matchLabelKeys: [app.kubernetes.io/component]
      containers:
        - name: ratebook
          image: ratebook:0.1.0
          envFrom:
            - configMapRef: {name: ratebook}
          env:
            - name: Ratebook__Postgres
              valueFrom: {secretKeyRef: {name: ratebook, key: postgres}}
            - name: Ratebook__Auth__ServiceKey
              valueFrom: {secretKeyRef: {name: ratebook, key: service-key}}
          ports:
            - {name: http, containerPort: 5080}
            - {name: grpc, containerPort: 5081}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Clients look a Service's pods up again every 15 s. Stay until they have.
            preStop:
              exec: {command: [sleep, "20"]}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        # Uploads and exports pass through here.
        - name: tmp
          emptyDir: {sizeLimit: 20Gi}
