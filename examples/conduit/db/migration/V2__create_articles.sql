CREATE TABLE articles (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  author_id integer NOT NULL REFERENCES users,
  slug text NOT NULL UNIQUE,
  title text NOT NULL,
  description text NOT NULL,
  body text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now()
);

CREATE INDEX ON articles (author_id);

CREATE TABLE article_tags (
  article_id integer REFERENCES articles ON DELETE CASCADE,
  tag text,
  PRIMARY KEY (article_id, tag)
);

CREATE INDEX ON article_tags (tag);

CREATE TABLE favorites (
  article_id integer REFERENCES articles ON DELETE CASCADE,
  user_id integer REFERENCES users ON DELETE CASCADE,
  PRIMARY KEY (article_id, user_id)
);

CREATE INDEX ON favorites (user_id);
