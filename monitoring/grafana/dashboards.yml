apiVersion: 1
providers:
  - {name: nudge, type: file, options: {path: /var/lib/grafana/dashboards}}
