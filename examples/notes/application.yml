notes:
  page-size: 20

vernal:
  application:
    name: notes
  sqlite:
    path: classpath:data/notes.db # Unused once DATABASE_URL names a PostgreSQL database.

management:
  endpoint:
    health:
      show-details: always
