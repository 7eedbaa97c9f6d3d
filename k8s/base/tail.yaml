apiVersion: apps/v1
kind: Deployment
metadata:
  name: ratebook-tail
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: tail}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: tail}
    spec:
      containers:
        - name: ratebook
          args: [serve, --roles, tail]
          resources:
            requests: {cpu: "250m", memory: 512Mi}
            limits: {memory: 3Gi}
          env:
            - {name: OTEL_SERVICE_NAME, value: ratebook-tail}
---
apiVersion: v1
kind: Service
metadata:
  name: ratebook-tail
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: tail}
  ports:
    - {name: http, port: 5080}
    - {name: grpc, port: 5081, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ratebook-tail
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: tail}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratebook-tail
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: tail}
  ingress:
    - ports: [{port: 5081}]
      from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: ratebook}
            matchExpressions:
              - {key: app.kubernetes.io/component, operator: In, values: [tariffs, web]}
        - namespaceSelector:
            matchLabels: {ratebook-client: "true"}
