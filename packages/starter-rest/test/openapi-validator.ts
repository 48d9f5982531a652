import { nodeRequire } from './node-require.js';

const { Validator } = nodeRequire('@seriousme/openapi-schema-validator');

/** What is wrong with an OpenAPI 3.1 document, a reference that leads nowhere included. */
export async function findOpenApiErrors(document: object): Promise<unknown> {
  const validator = new Validator();
  const { errors } = await validator.validate(JSON.parse(JSON.stringify(document)));
  return errors ?? (validator.version === '3.1' ? undefined : `The version is ${validator.version}.`);
}
