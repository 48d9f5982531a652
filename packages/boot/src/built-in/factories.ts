// Boot's own parts. Each is exported here and listed in `package.json` as `./dist/internal.js#Name`.
export { JsonLoader } from '../config/formats/json.js';
export { PropertiesLoader } from '../config/formats/properties.js';
export { YamlLoader } from '../config/formats/yaml.js';
export * from '../config/post-processors.js';
