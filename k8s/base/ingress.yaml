apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: ratebook-web
  annotations:
    # A Blazor session lives in one copy, on a long connection.
    nginx.ingress.kubernetes.io/affinity: cookie
    nginx.ingress.kubernetes.io/affinity-mode: persistent
    nginx.ingress.kubernetes.io/session-cookie-name: ratebook-copy
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-body-size: 4g
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-buffer-size: 16k
spec:
  ingressClassName: nginx
  tls:
    - {hosts: [ratebook.example.com], secretName: ratebook-tls}
  rules:
    - host: ratebook.example.com
      http:
        paths:
          - {path: /, pathType: Prefix, backend: {service: {name: ratebook-web, port: {name: http}}}}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: ratebook-api
spec:
  ingressClassName: nginx
  tls:
    - {hosts: [ratebook.example.com], secretName: ratebook-tls}
  rules:
    - host: ratebook.example.com
      http:
        paths:
          - {path: /v1, pathType: Prefix, backend: {service: {name: ratebook-quoting, port: {name: http}}}}
          - {path: /v1/portfolios, pathType: Prefix, backend: {service: {name: ratebook-portfolios, port: {name: http}}}}
          - {path: /api-docs, pathType: Prefix, backend: {service: {name: ratebook-quoting, port: {name: http}}}}
