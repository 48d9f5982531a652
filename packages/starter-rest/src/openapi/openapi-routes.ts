import { readFile } from 'node:fs/promises';
import { type HttpRoute, RouteProvider, type RouteResponse } from '@vernal/autoconfigure/web';
import { ApplicationContext, Component } from '@vernal/boot';
import { joinPaths } from '../controllers/paths.js';
import { RestProperties } from '../rest-properties.js';
import { OpenApiGenerator } from './document.js';

/** The page loads nothing from other hosts. It may call them, since the document can list other servers. */
const CONTENT_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; connect-src *";

/** Starts Swagger UI. It escapes each `<` outside code spans, so that a description shows HTML as text. */
const START_SCRIPT = `
const escapeHtml = (source) => source.replace(/(\`+)[^]*?\\1|</g, (match) => (match === '<' ? '&lt;' : match));
const asText = (Markdown, { React }) => (props) =>
  React.createElement(Markdown, { ...props, source: typeof props.source === 'string' ? escapeHtml(props.source) : props.source });
const domNode = document.getElementById('docs');
const plugins = [() => ({ wrapComponents: { Markdown: asText } })];
SwaggerUIBundle({ domNode, url: domNode.dataset.url, validatorUrl: null, plugins });
`;

/** Serves the OpenAPI document, and Swagger UI for it. */
@Component({ inject: [ApplicationContext, RestProperties] })
export class OpenApiRoutes extends RouteProvider {
  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: RestProperties,
  ) {
    super();
  }

  routes(): HttpRoute[] {
    const { enabled, path, docsPath } = this.properties.openapi;
    if (!enabled) return [];
    const generate = () => new OpenApiGenerator().generate(this.context);
    const documentRoute = fileRoute(path, 'application/json', () => JSON.stringify(generate()));
    if (docsPath === '') return [documentRoute];

    const asset = (name: string): string => joinPaths(docsPath, name);
    return [
      documentRoute,
      fileRoute(docsPath, 'text/html', () => renderPage(generate().info.title, documentRoute.path, asset)),
      fileRoute(asset('start.js'), 'text/javascript', () => START_SCRIPT),
      fileRoute(asset('swagger-ui.js'), 'text/javascript', () =>
        readFile(require.resolve('swagger-ui-dist/swagger-ui-bundle.js')),
      ),
      fileRoute(asset('swagger-ui.css'), 'text/css', () => readFile(require.resolve('swagger-ui-dist/swagger-ui.css'))),
    ];
  }
}

/** The content is read on the first request, and kept. */
function fileRoute(path: string, type: string, read: () => string | Promise<Buffer>): HttpRoute {
  const headers = {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': CONTENT_POLICY,
    'x-content-type-options': 'nosniff',
  };
  let body: string | Buffer | undefined;
  const handle = async (): Promise<RouteResponse> => ({ status: 200, headers, body: (body ??= await read()) });
  return { method: 'GET', path: joinPaths(path), name: 'OpenApiRoutes', handle };
}

function renderPage(title: string, documentPath: string, asset: (name: string) => string): string {
  const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${escape(title)}</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="${escape(asset('swagger-ui.css'))}">
  </head>
  <body>
    <div id="docs" data-url="${escape(documentPath)}"></div>
    <script src="${escape(asset('swagger-ui.js'))}"></script>
    <script src="${escape(asset('start.js'))}"></script>
  </body>
</html>
`;
}
