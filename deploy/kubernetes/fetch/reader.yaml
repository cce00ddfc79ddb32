# A pod through which to copy the run directory out, since the seedcount image has no tar.
# docs/deploy.md has the commands.
apiVersion: v1
kind: Pod
metadata:
  name: seedcount-reader
  labels: {app.kubernetes.io/name: seedcount, app.kubernetes.io/component: reader}
spec:
  restartPolicy: Never
  # sleep, as process 1, ignores SIGTERM.
  terminationGracePeriodSeconds: 1
  automountServiceAccountToken: false
  enableServiceLinks: false
  # The volume is on one node at a time, which is the coordinator's for as long as that runs.
  affinity:
    podAffinity:
      preferredDuringSchedulingIgnoredDuringExecution:
        - weight: 100
          podAffinityTerm:
            topologyKey: kubernetes.io/hostname
            labelSelector:
              matchLabels: {app.kubernetes.io/name: seedcount, app.kubernetes.io/component: coordinator}
  securityContext:
    runAsNonRoot: true
    runAsUser: 65532
    runAsGroup: 65532
    seccompProfile: {type: RuntimeDefault}
  containers:
    - name: reader
      image: docker.io/library/busybox:1.37
      command: [sleep, "86400"]
      resources:
        requests: {cpu: 100m, memory: 32Mi}
      securityContext:
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: {drop: [ALL]}
      volumeMounts:
        - {name: run, mountPath: /data, readOnly: true}
  volumes:
    - name: run
      persistentVolumeClaim: {claimName: seedcount-run}
