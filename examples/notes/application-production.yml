# Read on top of application.yml with --vernal.profiles.active=production, or VERNAL_PROFILES_ACTIVE=production.
vernal:
  main:
    banner-mode: off
  datasource:
    statement-timeout: 5s
    query-timeout: 10s
    hikari:
      maximum-pool-size: 20

logging:
  structured:
    format:
      console: json

management:
  endpoint:
    health:
      show-details: never
