greeting:
  word: Hello
  pause: 5ms
server:
  address: 127.0.0.1
  port: 0
