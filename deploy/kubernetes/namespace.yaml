apiVersion: v1
kind: Namespace
metadata:
  name: ng911
  labels:
    # No stricter level allows hostNetwork, which is the only privilege that these pods take.
    pod-security.kubernetes.io/enforce: privileged
