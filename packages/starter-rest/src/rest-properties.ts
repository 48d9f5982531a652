import { ConfigurationProperties, type Converter, Duration, listOf, Property } from '@vernal/boot';

const Origin: Converter<string> = {
  name: 'string',
  expected: 'an origin with no path, such as https://shop.example or https://*.shop.example, or *',
  convert(text) {
    const origin = text.trim().toLowerCase().replace(/\/$/, '');
    return /^(\*|[a-z][a-z\d+.-]*:\/\/[^\s/?#@]+)$/.test(origin) ? origin : undefined;
  },
};

/** The settings under `vernal.rest.cors`. */
export class CorsProperties {
  @Property(listOf(Origin), { description: 'The origins whose pages may call the controllers. None is no CORS.' })
  allowedOrigins: string[] = [];

  @Property(listOf(Origin), { description: "More origins, under Spring's name for those that hold a *." })
  allowedOriginPatterns: string[] = [];

  @Property(listOf(String), { description: 'The methods that they may use. * is those that the path has.' })
  allowedMethods: string[] = ['*'];

  @Property(listOf(String), { description: 'The request headers that they may send.' })
  allowedHeaders: string[] = ['*'];

  @Property(listOf(String), { description: 'The response headers that they may read.' })
  exposedHeaders: string[] = [];

  @Property(Boolean, { description: 'Whether they may send cookies.' })
  allowCredentials = false;

  @Property(Duration, { description: 'How long a browser may keep the answer to a preflight request.' })
  maxAge = 1_800_000;
}

/** The settings under `vernal.rest.openapi`. */
export class OpenApiProperties {
  @Property(Boolean, { description: 'Whether the document and its page are served.' })
  enabled = false;

  @Property(String, { description: 'Where the document is served.' })
  path = '/openapi.json';

  @Property(String, { description: 'Where the page is served. Empty is no page.' })
  docsPath = '/docs';

  @Property(String, { description: "The API's name. Left unset, it is vernal.application.name." })
  title?: string;

  @Property(String, { description: "The API's version. Left unset, it is vernal.application.version." })
  version?: string;

  @Property(String, { description: 'An introduction, in Markdown.' })
  description?: string;

  @Property(listOf(String), { description: 'The URLs at which clients reach the API, base path included.' })
  servers: string[] = [];
}

/** The settings under `vernal.rest`. */
@ConfigurationProperties('vernal.rest')
export class RestProperties {
  @Property(String, { description: "A path in front of every controller's, such as /api." })
  basePath = '';

  @Property(listOf(String), { description: 'The names of guard beans that apply to every controller.' })
  guards: string[] = [];

  @Property(CorsProperties)
  cors = new CorsProperties();

  @Property(OpenApiProperties)
  openapi = new OpenApiProperties();
}
