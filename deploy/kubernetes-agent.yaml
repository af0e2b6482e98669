# An application with the agent, which needs no change to its image. No cluster has run this.
# Copy the init container, the volume and the variables into your own Deployment.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shop
spec:
  replicas: 3
  selector:
    matchLabels: { app: shop }
  template:
    metadata:
      labels: { app: shop }
    spec:
      initContainers:
        # The jar comes from the console's image and not from the console, so pods start while that is down.
        - name: beandeck-agent
          image: registry.example.com/beandeck:0.1.0
          command: [sh, -c, 'install -m 0444 "$(beandeck agent --path)" /beandeck/beandeck-agent.jar']
          volumeMounts:
            - { name: beandeck-agent, mountPath: /beandeck }
          securityContext:
            runAsNonRoot: true
            runAsUser: 1000
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
      containers:
        - name: shop
          image: registry.example.com/shop:1.0.0
          env:
            # If the image sets this variable too, repeat its options here.
            - name: JAVA_TOOL_OPTIONS
              value: -javaagent:/beandeck/beandeck-agent.jar
            - name: BEANDECK_URL
              value: http://beandeck.beandeck.svc
            - name: BEANDECK_TOKEN
              valueFrom:
                secretKeyRef: { name: beandeck-agent, key: token }
            - name: BEANDECK_APP
              value: shop
            - name: BEANDECK_NODE
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            # To let the console read and change nothing:
            # - { name: BEANDECK_AGENT_READ_ONLY, value: "true" }
            # For an https URL with a private CA, mount its PEM file and name it:
            # - { name: BEANDECK_CA, value: /etc/beandeck/ca.pem }
          volumeMounts:
            - { name: beandeck-agent, mountPath: /beandeck, readOnly: true }
      volumes:
        - { name: beandeck-agent, emptyDir: {} }
