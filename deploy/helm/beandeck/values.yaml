image:
  # Required. No image is published: build deploy/Dockerfile and push it to your own registry.
  repository: ""
  # The chart's appVersion if empty.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# Required. The URL that browsers use, such as https://beandeck.example.com.
url: ""

# Required. The name of a Secret with DATABASE_URL and BEANDECK_SECRET. Each of its keys becomes a variable, so it can
# also hold the passwords that `config` refers to.
existingSecret: ""

replicas: 2

# The contents of beandeck.yaml.
config: {}

# Further variables, in the form of a container's `env`.
env: []

service:
  type: ClusterIP
  port: 80

# For the host in `url`. The controller must pass WebSockets on, and must not buffer /api/v1/stream.
ingress:
  enabled: false
  className: ""
  annotations: {}
  tlsSecret: ""

resources:
  requests:
    cpu: 500m
    memory: 1Gi

podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
