apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ng911
resources:
  - kubernetes/namespace.yaml
  - kubernetes/postgis.yaml
  - kubernetes/lost.yaml
  - kubernetes/gateway.yaml
  - kubernetes/esrp.yaml
  - kubernetes/psap.yaml
  - kubernetes/sms.yaml
patches:
  - path: kubernetes/pod.yaml
    target: { kind: StatefulSet, name: lost|gateway|esrp|psap|sms }
images:
  # Add a newName for the place that you push it to.
  - { name: ng911, newTag: 0.1.0 }
configMapGenerator:
  - { name: ng911, files: [kubernetes/ng911.json] }
  - { name: postgis, files: [database.sql] }
