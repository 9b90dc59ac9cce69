# Needs KEDA in the cluster and a secret named bayplan: see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: bayplan
resources:
  - redis.yaml
  - booking.yaml
  - stage1.yaml
  - stage2.yaml
  - aggregator.yaml
  - notifier.yaml
  - scaling.yaml
images:
  - name: bayplan
    newName: bayplan # where you pushed the image
    newTag: 0.1.0
configMapGenerator:
  - name: bayplan-settings
    literals:
      - BAYPLAN_LOG_LEVEL=INFO
      - BAYPLAN_PUBLIC_URL=
      - BAYPLAN_WEBHOOK_ALLOW=
