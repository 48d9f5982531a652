notes:
  page-size: 20

vernal:
  application:
    name: notes
  sqlite:
    path: classpath:data/notes.db # Unused once DATABASE_URL names a PostgreSQL database.
  flyway:
    locations: classpath:db/migration/{vendor}
    # A database from before this service had migrations has no history. Every file is applied to it.
    baseline-on-migrate: true
    baseline-version: 0

management:
  endpoint:
    health:
      show-details: always
