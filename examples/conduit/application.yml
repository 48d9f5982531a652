vernal:
  application:
    name: conduit
  main:
    web-application-type: fastify # Or express. No code depends on the choice.
  rest:
    base-path: /api
    cors:
      allowed-origins: '*' # The API takes tokens and no cookies, so any front end may call it.
    openapi:
      enabled: true
management:
  endpoints:
    web:
      exposure:
        include: prometheus # In production, keep it private with management.server.port.
