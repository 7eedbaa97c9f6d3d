apiVersion: apps/v1
kind: Deployment
metadata:
  name: ratebook-frequency
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: frequency}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: frequency}
    spec:
      containers:
        - name: ratebook
          args: [serve, --roles, frequency]
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          env:
            - {name: OTEL_SERVICE_NAME, value: ratebook-frequency}
---
apiVersion: v1
kind: Service
metadata:
  name: ratebook-frequency
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: frequency}
  ports:
    - {name: http, port: 5080}
    - {name: grpc, port: 5081, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ratebook-frequency
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: frequency}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratebook-frequency
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratebook, app.kubernetes.io/component: frequency}
  ingress:
    - ports: [{port: 5081}]
      from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: ratebook}
            matchExpressions:
              - {key: app.kubernetes.io/component, operator: In, values: [tariffs, web]}
        - namespaceSelector:
            matchLabels: {ratebook-client: "true"}
