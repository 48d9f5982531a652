import type { BeanGraph, BeanGraphNode, BeanReference } from '@vernal/boot';

/**
 * The application's own beans, and the beans of libraries that they use directly. The dependencies of those are left
 * out. Ids are numbered again, so that each is still an index.
 */
export function onlyOwnBeans({ beans, switchedOff }: BeanGraph, libraryFiles: readonly string[]): BeanGraph {
  const libraries = new Set(libraryFiles);
  const isInOwnFile = ({ position }: BeanReference): boolean => position !== undefined && !libraries.has(position.file);
  // A class without a decorator has no position. The instances and factories that boot registers have none either.
  const isOwn = (bean: BeanGraphNode): boolean => (bean.position ? isInOwnFile(bean) : bean.kind === 'class');

  const used = new Set(beans.filter(isOwn).flatMap(({ dependencies }) => dependencies.map(({ id }) => id)));
  const shown = beans.filter((bean) => isOwn(bean) || used.has(bean.id));
  const newIds = new Map(shown.map(({ id }, index) => [id, index]));
  const renumber = <T extends { readonly id: number }>(each: T): T => ({ ...each, id: newIds.get(each.id)! });
  return {
    beans: shown.map((bean) => {
      const { dependencies, interceptedMethods, ...rest } = renumber(bean);
      if (!isOwn(bean)) return { ...rest, dependencies: [] };
      return {
        ...rest,
        dependencies: dependencies.map(renumber),
        ...(interceptedMethods && {
          interceptedMethods: interceptedMethods.map(({ method, chain }) => ({ method, chain: chain.map(renumber) })),
        }),
      };
    }),
    switchedOff: switchedOff.filter(({ bean }) => isInOwnFile(bean)),
  };
}
