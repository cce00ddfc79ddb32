# The workers. They need the join file and nothing else:
#
#   kubectl create secret generic seedcount-join --from-file secrets/join.toml
#
# A Job with no `completions` keeps `parallelism` pods running until one of them exits with 0,
# which a worker does only when the whole job is done.
apiVersion: batch/v1
kind: Job
metadata:
  name: seedcount-workers
  labels: {app.kubernetes.io/name: seedcount}
spec:
  parallelism: 4
  # Counted over the whole fleet: workers that were barred, crashed or found no coordinator.
  backoffLimit: 100
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      # Stopped by SIGTERM, with its work handed in.
      - action: Ignore
        onExitCodes: {operator: In, values: [143]}
      # Bad arguments, or a broken join file.
      - action: FailJob
        onExitCodes: {operator: In, values: [2]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: seedcount, app.kubernetes.io/component: worker}
    spec:
      restartPolicy: Never
      # A worker reports and exits within 2 s of SIGTERM.
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: seedcount:0.1.0
          args:
            - worker
            - --join=/secrets/join.toml
          # The CPU limit sets the number of threads.
          resources:
            requests: {cpu: "4", memory: 512Mi}
            limits: {cpu: "4", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: join, mountPath: /secrets, readOnly: true}
      volumes:
        - name: join
          secret: {secretName: seedcount-join, defaultMode: 0440}
