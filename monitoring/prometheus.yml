global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: nudge
    authorization:
      credentials_file: /tmp/nudge-token
    # Compose gives the name one address for each copy of the service.
    dns_sd_configs:
      - {names: [nudge], type: A, port: 8080}
