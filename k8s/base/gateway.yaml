apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: ratebook
spec:
  # One of the cluster's classes, which `kubectl get gatewayclass` lists.
  gatewayClassName: eg
  listeners:
    - name: https
      protocol: HTTPS
      port: 443
      hostname: ratebook.example.com
      tls:
        certificateRefs: [{name: ratebook-tls}]
    - name: http
      protocol: HTTP
      port: 80
      hostname: ratebook.example.com
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: ratebook-to-https
spec:
  parentRefs: [{name: ratebook, sectionName: http}]
  rules:
    - filters:
        - type: RequestRedirect
          requestRedirect: {scheme: https, statusCode: 301}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: ratebook-web
spec:
  parentRefs: [{name: ratebook, sectionName: https}]
  rules:
    - matches:
        - path: {type: PathPrefix, value: /}
      backendRefs: [{name: ratebook-web, port: 5080}]
      # A Blazor session lives in one replica, on a connection that stays open. 0s means no timeout.
      sessionPersistence: {type: Cookie, sessionName: ratebook-replica}
      timeouts: {request: 0s}
---
# The longest prefix wins. Some calls wait behind a fit for up to an hour, and Envoy's own timeout is 15 s.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: ratebook-api
spec:
  parentRefs: [{name: ratebook, sectionName: https}]
  rules:
    - matches:
        - path: {type: PathPrefix, value: /v1}
        - path: {type: PathPrefix, value: /api-docs}
      backendRefs: [{name: ratebook-quoting, port: 5080}]
      timeouts: {request: 1h}
    - matches:
        - path: {type: PathPrefix, value: /v1/portfolios}
      backendRefs: [{name: ratebook-portfolios, port: 5080}]
      timeouts: {request: 1h}
    - matches:
        - path: {type: PathPrefix, value: /v1/schemes}
      backendRefs: [{name: ratebook-credibility, port: 5080}]
      timeouts: {request: 1h}
    - matches:
        - path: {type: PathPrefix, value: /v1/jobs}
        - path: {type: PathPrefix, value: /v1/tariffs}
        - path: {type: PathPrefix, value: /v1/publications}
        - path: {type: PathPrefix, value: /v1/audit}
        - path: {type: PathPrefix, value: /v1/indications}
        - path: {type: PathPrefix, value: /v1/chain-ladders}
      backendRefs: [{name: ratebook-tariffs, port: 5080}]
      timeouts: {request: 1h}
