import type { AnnotationType, AnnotationUse } from '../../definitions/annotations/annotation.js';
import {
  annotationsOf,
  type InheritedAnnotation,
  isSameUse,
} from '../../definitions/annotations/declared-annotations.js';
import { coveredMethodsOf, isAsyncMethod, isMethod } from '../../definitions/annotations/methods.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { orderOf } from '../../definitions/order.js';
import type { Class } from '../../support/token.js';

/** A use of an annotation, with what the container needs to check and apply it. */
export interface ResolvedUse {
  readonly use: AnnotationUse;
  readonly declared: InheritedAnnotation;
}

/** The annotations of one bean, for one class of instance. */
export class AnnotatedBean {
  /** The uses that can work, as they are written. */
  readonly uses: ResolvedUse[] = [];
  /** The uses that are in a wrong place, each with the reason. */
  readonly misplaced: (ResolvedUse & { readonly reason: string })[] = [];

  constructor(
    readonly definition: BeanDefinition,
    readonly type: Class,
    annotations: readonly InheritedAnnotation[],
  ) {
    for (const declared of annotations) {
      const resolved = this.#resolve(declared, declared.member?.name);
      const isRepeated = this.uses.some((earlier) => isSameUse(earlier.declared, declared));
      const reason = misplacementOf(declared, isRepeated);
      if (reason) this.misplaced.push({ ...resolved, reason });
      else this.uses.push(resolved);
    }
  }

  /** The annotations of a bean whose instance is of this class, if it has any. */
  static of(definition: BeanDefinition, type: Class | undefined): AnnotatedBean | undefined {
    const { overriddenClass } = definition;
    const own = annotationsOf(type);
    const annotations = overriddenClass ? [...keptAnnotationsOf(overriddenClass, own), ...own] : own;
    return annotations.length > 0 ? new AnnotatedBean(definition, (type ?? overriddenClass)!, annotations) : undefined;
  }

  /** The uses, with each intercepted one on the class replaced by one for every method that has none of its own. */
  expandClassUses(): ResolvedUse[] {
    const hasOwn = (type: AnnotationType, name: string | symbol): boolean =>
      this.uses.some(({ declared, use }) => declared.type === type && use.method === name);
    return this.uses.flatMap((resolved) => {
      const { declared } = resolved;
      if (declared.member || !declared.type.intercepted) return resolved;
      return coveredMethodsOf(this.type, this.definition)
        .filter((name) => !hasOwn(declared.type, name))
        .map((name) => this.#resolve(declared, name));
    });
  }

  #resolve(declared: InheritedAnnotation, method: string | symbol | undefined): ResolvedUse {
    const use: AnnotationUse = {
      annotation: declared.type.key,
      definition: this.definition,
      declaringClass: declared.host,
      method,
      isOnClass: !declared.member,
      options: declared.options,
      isAsync: method === undefined ? undefined : isAsyncMethod(this.type, method),
      order: declared.member?.order ?? this.definition.order ?? orderOf(this.type),
      get position() {
        return declared.origin.position;
      },
    };
    return { use, declared };
  }
}

/** What an override takes over from the class that it replaces. Its own use in the same place wins, as a subclass's does. */
function keptAnnotationsOf(overriddenClass: Class, own: readonly InheritedAnnotation[]): InheritedAnnotation[] {
  return annotationsOf(overriddenClass).filter(
    (each) => each.type.keptByOverride && !own.some((other) => isSameUse(each, other)),
  );
}

function misplacementOf(
  { type, member, isOnField, host }: InheritedAnnotation,
  isRepeated: boolean,
): string | undefined {
  if (isRepeated && !type.repeatable) return 'It is written twice, and can be used only once there. Remove one.';
  if (!member) return type.on.includes('class') ? undefined : 'It belongs on a method. Move it to each method.';
  if (!type.on.includes('method')) return 'It belongs on a class. Move it there.';
  if (member.isStatic) return 'It has no effect on a static member, which belongs to no bean. Remove static.';
  if (member.isPrivate) return "It has no effect on a #private member. Use TypeScript's private keyword instead.";
  if (isOnField && !isMethod(host, member.name)) {
    return `It has no effect on a field or an accessor. Write it as a method: ${String(member.name)}() { ... }.`;
  }
  if (member.bean && type.intercepted) {
    return 'A @Bean method is not intercepted. Move the annotation to the class of the bean that it returns.';
  }
  return undefined;
}
