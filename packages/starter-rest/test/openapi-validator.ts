import { runInThisContext } from 'node:vm';

/** The validator is an ES module, which Node's own `require` can load and Jest's cannot. */
const nodeRequire = (runInThisContext('process') as NodeJS.Process)
  .getBuiltinModule('node:module')
  .createRequire(__filename);
const { Validator } = nodeRequire('@seriousme/openapi-schema-validator');

/** What is wrong with an OpenAPI 3.1 document, a reference that leads nowhere included. */
export async function findOpenApiErrors(document: object): Promise<unknown> {
  const validator = new Validator();
  const { errors } = await validator.validate(JSON.parse(JSON.stringify(document)));
  return errors ?? (validator.version === '3.1' ? undefined : `The version is ${validator.version}.`);
}
