apiVersion: apps/v1
kind: Deployment
metadata:
  name: ratebook-severity
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: severity}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: severity}
    spec:
      containers:
        - name: ratebook
          args: [serve, --roles, severity]
          resources:
            requests: {cpu: "250m", memory: 512Mi}
            limits: {memory: 3Gi}
          env:
            - {name: OTEL_SERVICE_NAME, value: ratebook-severity}
---
apiVersion: v1
kind: Service
metadata:
  name: ratebook-severity
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: severity}
  ports:
    - {name: http, port: 5080}
    - {name: grpc, port: 5081, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ratebook-severity
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: severity}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratebook-severity
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: severity}
  ingress:
    - ports: [{port: 5081}]
      from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: ratebook}
            matchExpressions:
              - {key: app.kubernetes.io/component, operator: In, values: [tariffs, web]}
        - namespaceSelector:
            matchLabels: {ratebook-client: "true"}
