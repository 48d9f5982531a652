@rem "npm start" uses exec, so that a signal sent to npm reaches the service. This stands in for it on Windows.
@%*
