# Ratebook with a PostgreSQL of its own, for trials: one copy and no backups.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - postgres.yaml
