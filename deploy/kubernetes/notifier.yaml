apiVersion: apps/v1
kind: Deployment
metadata:
  name: notifier
spec:
  replicas: 1
  selector:
    matchLabels: {app: bayplan, service: notifier}
  template:
    metadata:
      labels: {app: bayplan, service: notifier}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: notifier
          image: bayplan
          command: [bayplan, run, notifier]
          envFrom:
            - configMapRef: {name: bayplan-settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: bayplan, key: REDIS_PASSWORD}
            - name: BAYPLAN_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@redis:6379/0
          livenessProbe:
            exec:
              command: [bayplan, run, notifier, --check]
            initialDelaySeconds: 30
            periodSeconds: 30
            timeoutSeconds: 10
            failureThreshold: 4
          resources:
            requests: {cpu: 100m, memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
