// How each subject declares, starts and looks up a graph, as its own documentation does it, with its log turned off.
//   declare(isShared)     what goes into the file of the classes
//   imports, start        what goes into the main file, where `classes` lists them all, dependencies first
//   get({ type, index })  an expression for an instance, from those for its class and for its place in that list

export const byHand = {
  name: 'By hand',
  declare: () => ({}),
  start: (graph) => {
    const statements = graph.map(
      ({ id, variable, needs }) => `const ${variable} = new classes[${id}](${needs.map((need) => need.variable)});`,
    );
    return `${statements.join('\n')}\nconst beans = [${graph.map(({ variable }) => variable)}];`;
  },
  get: ({ index }) => `beans[${index}]`,
};

const vernalClasses = (from) => (isShared) => ({
  imports: `import { Component } from '${from}';`,
  decorator: isShared ? '@Component()' : "@Component({ scope: 'prototype' })",
});

export const vernal = {
  name: 'Vernal core',
  declare: vernalClasses('@vernal/core'),
  imports: "import { ApplicationContext } from '@vernal/core';",
  start: () => `
    const context = new ApplicationContext().register(...classes);
    await context.refresh();`,
  get: ({ type }) => `context.getBean(${type})`,
};

/** The options that keep `bootstrap()` from printing, as every other subject is kept. */
export const QUIET = "banner: false, defaultProperties: { 'logging.level.root': 'warn' }";

export const vernalBoot = {
  name: 'Vernal bootstrap()',
  manifest: { dependencies: { '@vernal/autoconfigure': '*', '@vernal/boot': '*' } },
  declare: vernalClasses('@vernal/boot'),
  imports: "import { Application, bootstrap } from '@vernal/boot';",
  start: () => `
    @Application()
    class App {}
    const context = await bootstrap(App, { ${QUIET} });`,
  get: vernal.get,
};

export const tsyringe = {
  name: 'tsyringe',
  declare: (isShared) => ({
    imports: "import 'reflect-metadata'; import { injectable, singleton } from 'tsyringe';",
    decorator: isShared ? '@singleton()' : '@injectable()',
  }),
  imports: "import { container } from 'tsyringe';",
  start: () => '',
  get: ({ type }) => `container.resolve(${type})`,
};

const inversifyWith = (name, options) => ({
  name,
  declare: () => ({ imports: "import { injectable } from 'inversify';", decorator: '@injectable()' }),
  imports: "import { Container } from 'inversify';",
  start: (_graph, isShared) => `
    const container = new Container(${options});
    for (const type of classes) container.bind(type).toSelf().${isShared ? 'inSingletonScope' : 'inTransientScope'}();`,
  get: ({ type }) => `container.get(${type})`,
});

export const inversify = inversifyWith('InversifyJS', '');

/** An option that generates code with `new Function`. */
export const inversifyJit = inversifyWith('InversifyJS, jitless: false', '{ jitless: false }');

export const awilix = {
  name: 'Awilix',
  declare: () => ({}),
  imports: "import { asClass, createContainer, InjectionMode } from 'awilix';",
  start: (graph, isShared) => `
    const names = ${JSON.stringify(graph.map(({ variable }) => variable))};
    const container = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });
    classes.forEach((type, index) => container.register(names[index], asClass(type).${isShared ? 'singleton' : 'transient'}()));`,
  get: ({ index }) => `container.resolve(names[${index}])`,
};

export const nest = {
  name: 'NestJS',
  declare: () => ({
    imports: "import 'reflect-metadata'; import { Injectable } from '@nestjs/common';",
    decorator: '@Injectable()',
  }),
  imports: "import { Module } from '@nestjs/common'; import { NestFactory } from '@nestjs/core';",
  start: () => `
    @Module({ providers: classes })
    class AppModule {}
    const app = await NestFactory.createApplicationContext(AppModule, { logger: false });`,
  get: ({ type }) => `app.get(${type})`,
};

export const midway = {
  name: 'Midway',
  declare: (isShared) => ({
    imports: "import { Inject, Provide, Scope, ScopeEnum } from '@midwayjs/core';",
    decorator: `@Provide() @Scope(ScopeEnum.${isShared ? 'Singleton' : 'Prototype'})`,
    parameterDecorator: '@Inject()',
  }),
  imports: "import { MidwayContainer } from '@midwayjs/core';",
  start: () => `
    const container = new MidwayContainer();
    for (const type of classes) container.bindClass(type);`,
  get: ({ type }) => `container.get(${type})`,
};

export const tsed = {
  name: 'Ts.ED',
  declare: (isShared) => ({
    imports: "import { Injectable, ProviderScope } from '@tsed/di';",
    decorator: isShared ? '@Injectable()' : '@Injectable({ scope: ProviderScope.INSTANCE })',
  }),
  imports: "import { inject, injector } from '@tsed/di';",
  start: () => `
    const container = injector();
    await container.load();`,
  // `inject()` is the usual way. For a singleton that exists, `get()` is documented too, and faster.
  get: ({ type }, isShared) => (isShared ? `container.get(${type})` : `inject(${type})`),
};
