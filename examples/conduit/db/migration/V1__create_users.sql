CREATE TABLE users (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  username text NOT NULL,
  email text NOT NULL,
  password_hash text NOT NULL,
  bio text NOT NULL DEFAULT '',
  image text NOT NULL DEFAULT ''
);

CREATE UNIQUE INDEX users_username_key ON users (username);
CREATE UNIQUE INDEX users_email_key ON users (lower(email));

CREATE TABLE follows (
  follower_id integer REFERENCES users ON DELETE CASCADE,
  followed_id integer REFERENCES users ON DELETE CASCADE,
  PRIMARY KEY (follower_id, followed_id)
);
