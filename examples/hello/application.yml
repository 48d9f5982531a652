hello:
  language: en # Try --hello.language=fr

list-format:
  locale: ${hello.language}
