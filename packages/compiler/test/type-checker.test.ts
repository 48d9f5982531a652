import { join } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { createSources } from './support/sources.js';
import { arbitraryProject } from './support/generated-project.js';

const PROJECTS = 12;

/** Starts each folder in a context of its own, and prints the beans that each parameter was given. */
const MAIN = `
  import { join } from 'node:path';
  import { ApplicationContext } from '@vernal/boot';
  async function main() {
    const wiring: Record<string, string[][]> = {};
    for (let index = 0; index < ${PROJECTS}; index++) {
      const context = new ApplicationContext();
      await context.scan(join('src', 'p' + index));
      await context.refresh();
      for (const { name } of context.beanFactory.getBeanDefinitions()) {
        const { id, given } = context.getBean(name);
        if (given) wiring[id] = given().map((beans) => beans.map((bean) => bean.id).sort());
      }
    }
    console.log(JSON.stringify(wiring));
  }
  void main();`;

/** The same, from the symbols that TypeScript's checker finds for each parameter and each heritage clause. */
function wiringByChecker(directory: string, paths: string[]) {
  const { options } = ts.getParsedCommandLineOfConfigFile(join(directory, 'tsconfig.json'), {}, ts.sys as never)!;
  const files = paths.map((path) => join(directory, path));
  const program = ts.createProgram(files, { ...options, noResolve: true, lib: ['lib.es5.d.ts'], types: [] });
  const checker = program.getTypeChecker();
  const sourceFiles = files.map((file) => program.getSourceFile(file)!);
  const problems = sourceFiles
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  expect(problems.filter((message) => !message.includes('@vernal/boot'))).toEqual([]);

  const supertypesOf = (symbol: ts.Symbol): ts.Symbol[] => [
    symbol,
    ...symbol
      .declarations!.flatMap((node) => (node as ts.ClassDeclaration).heritageClauses ?? [])
      .flatMap(({ types }) => types.flatMap((type) => supertypesOf(checker.getTypeAtLocation(type).symbol))),
  ];
  const beans = sourceFiles
    .flatMap(({ statements }) => statements.filter(ts.isClassDeclaration))
    .filter((node) => ts.getDecorators(node))
    .map((node) => ({
      node,
      id: /id = '(.*?)'/.exec(node.getText())![1],
      supertypes: supertypesOf(checker.getTypeAtLocation(node).symbol),
    }));
  const beansFor = (parameter: ts.ParameterDeclaration) => {
    const [provider] = checker.getTypeAtLocation(parameter).getCallSignatures();
    const [element] = checker.getTypeArguments(provider!.getReturnType() as ts.TypeReference);
    // A list never holds the bean that asks for it.
    const others = beans.filter(({ node }) => node !== parameter.parent.parent);
    return others.filter(({ supertypes }) => supertypes.includes(element!.symbol)).map(({ id }) => id);
  };
  return Object.fromEntries(
    beans.map(({ id, node }) => [
      id,
      node.members.find(ts.isConstructorDeclaration)!.parameters.map((parameter) => beansFor(parameter).sort()),
    ]),
  );
}

test.each([
  ['module', 'standard', 1],
  ['commonjs', 'legacy', 2],
] as const)(
  "generated projects are wired as TypeScript's checker says: %s, %s decorators",
  async (format, decorators, seed) => {
    const projects = fc.sample(arbitraryProject, { seed, numRuns: PROJECTS });
    const files = Object.assign({}, ...projects.map((write, index) => write(`p${index}`)));
    const compilerOptions = { paths: { '~/*': ['./src/*'] } };
    const project = createSources({ ...files, 'src/main.ts': MAIN }, { format, decorators, compilerOptions });

    const running = project.run();
    const expected = wiringByChecker(project.directory, Object.keys(files));
    const sizes = Object.values(expected).flatMap((parameters) => parameters.map(({ length }) => length));
    expect([0, 1, 2].map((size) => sizes.filter((each) => each === size).length > 5)).toEqual([true, true, true]);
    const { stdout, stderr } = await running;
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual(expected);
  },
  120_000,
);
