// An ESLint rule that keeps the imports between the folders of a package running one way. Type imports count too.
import { dirname, join, relative, sep } from 'node:path';

/**
 * Options:
 * - `root`: the package's `src` folder.
 * - `layers`: its folders, lowest first. The entry points directly in `root` are above all of them.
 * - `exceptions`: for a file, the files in higher layers whose types it may import.
 * - `onlyImportedBy`: for a file, the only files that may import it.
 */
export const layersRule = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create(context) {
    const [{ root, layers, exceptions = {}, onlyImportedBy = {} }] = context.options;
    const inRoot = (path) => relative(root, path).split(sep).join('/');
    const rankOf = (path) => (path.includes('/') ? layers.indexOf(path.split('/')[0]) : layers.length);
    const file = inRoot(context.filename);

    function check(specifier, isTypeOnly) {
      if (typeof specifier?.value !== 'string' || !/^\..*\.js$/.test(specifier.value)) return;
      const target = inRoot(join(dirname(context.filename), specifier.value)).replace(/\.js$/, '.ts');
      const report = (message) => context.report({ node: specifier, message });
      const importers = onlyImportedBy[target];
      if (importers && !importers.includes(file)) {
        report(`Only ${importers.join(' and ')} may import ${target}. Declare an interface of what you need.`);
      }
      if (rankOf(target) > rankOf(file) && !(isTypeOnly && exceptions[file]?.includes(target))) {
        report(`${target} is in a higher layer. The order is ${layers.join(' < ')}.`);
      }
    }

    if (rankOf(file) < 0) {
      const message = 'Add this folder to the layers in eslint.config.mjs.';
      return { Program: (node) => context.report({ node, message }) };
    }
    return {
      ImportDeclaration: (node) => check(node.source, node.importKind === 'type'),
      'ExportNamedDeclaration, ExportAllDeclaration': (node) => check(node.source, node.exportKind === 'type'),
      ImportExpression: (node) => check(node.source, false),
      TSImportType: (node) => check(node.source, true),
      'CallExpression[callee.name="require"]': (node) => check(node.arguments[0], false),
    };
  },
};
