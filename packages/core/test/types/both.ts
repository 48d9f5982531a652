import {
  all,
  ApplicationContext,
  Bean,
  Component,
  Configuration,
  Duration,
  FactoryBean,
  Inject,
  lazy,
  Lifecycle,
  Listener,
  named,
  optional,
  Order,
  PostConstruct,
  PreDestroy,
  Profile,
  provider,
  Service,
  token,
  type Token,
  Value,
  value,
} from '@vernal/core';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(actual: A): { is<B>(...proof: Same<A, B> extends true ? [] : [never]): void };

interface Clock {
  now(): number;
}
const CLOCK = token<Clock>('Clock');
abstract class Store {
  abstract read(): string;
}
class Disk extends Store {
  read = () => '';
  constructor(readonly path: string) {
    super();
  }
}

export async function lookups(context: ApplicationContext) {
  typeOf(context.getBean(Disk)).is<Disk>();
  typeOf(context.getBean(Store)).is<Store>();
  typeOf(context.getBean(CLOCK)).is<Clock>();
  typeOf(context.getBean('clock')).is<unknown>();
  typeOf(context.getBean<Clock>('clock')).is<Clock>();
  typeOf(context.getBeans(Store)).is<Store[]>();
  typeOf(context.getBeanAsync(CLOCK)).is<Promise<Clock>>();
  typeOf(await context.runInScope('request', async () => 1)).is<number>();
  // @ts-expect-error -- the check itself can fail
  typeOf(context.getBean(Disk)).is<Store>();
  // @ts-expect-error -- a token takes only its own type
  context.registerInstance(CLOCK, {});
  // @ts-expect-error -- a dependency is no key
  context.getBean(all(Store));

  context.beanFactory.registerFactory(Disk, (clock) => (typeOf(clock).is<Clock>(), new Disk('')), { inject: [CLOCK] });
  // @ts-expect-error -- the factory gives something else
  context.beanFactory.registerFactory(Disk, () => 'disk');
}

@Component({
  inject: [CLOCK, Disk, all(Store), optional(Store), named(Store, 'a'), provider(CLOCK), lazy(() => Disk)],
})
export class EveryForm {
  constructor(_a: Clock, _b: Store, _c: Store[], _d: Store | undefined, _e: Store, _f: () => Clock, _g: Disk) {}
}

@Service({ inject: [value('${name}'), value('${wait}', Duration)], scope: 'request' })
export class Settings {
  constructor(_name: string, _wait: number, _unlisted = true) {}
}

// @ts-expect-error -- swapped
@Component({ inject: [Disk, CLOCK] })
export class Swapped {
  constructor(_clock: Clock, _disk: Disk) {}
}

// @ts-expect-error -- too few
@Component({ inject: [CLOCK] })
export class TooFew {
  constructor(_clock: Clock, _disk: Disk) {}
}

// @ts-expect-error -- too many
@Configuration({ inject: [CLOCK, Disk], imports: [] })
export class TooMany {
  constructor(_clock: Clock) {}
}

// @ts-expect-error -- not every Store is a Disk
@Component({ inject: [Store] })
export class TooWide {
  constructor(_disk: Disk) {}
}

// @ts-expect-error -- it may be undefined
@Component({ inject: [optional(Disk)] })
export class NotOptional {
  constructor(_disk: Disk) {}
}

// @ts-expect-error -- a setting is text unless it is given a type
@Component({ inject: [value('${port}')] })
export class NotText {
  constructor(_port: number) {}
}

// @ts-expect-error -- the inherited constructor counts
@Component({ inject: [CLOCK] })
export class Heir extends Disk {}

@Configuration
export class Factories {
  @Bean(Store, { inject: [value('${path}')] })
  async right(path: string) {
    return new Disk(path);
  }

  @Bean({ name: 'untyped', inject: [CLOCK] })
  static untyped(clock: Clock) {
    return clock.now();
  }

  // @ts-expect-error -- the parameter does not take a Clock
  @Bean(Store, { inject: [CLOCK] })
  wrongParameter(path: string) {
    return new Disk(path);
  }

  // @ts-expect-error -- too few, with no type given
  @Bean({ name: 'few', inject: [] })
  tooFew(clock: Clock) {
    return clock;
  }

  // @ts-expect-error -- the result is no Clock
  @Bean(CLOCK)
  async wrongResult() {
    return new Disk('');
  }
}

@Component
@Lifecycle
@Listener
export class Bare {
  @Inject(optional(CLOCK)) clock?: Clock;
  @Value('${port}', Number) port!: number;
  @Bean disk(): Disk {
    return new Disk('');
  }
  @PostConstruct init() {}
  @PreDestroy async end() {}
  @Listener hear(_event: object) {}
  @Listener(Disk, Date) @Order(1) hearSome(_event: Disk | Date) {}
  onApplicationEvent() {}
  start() {}
  stop() {}
}

@Listener(Date)
@Profile('dev')
export class OfOneEvent {
  onApplicationEvent(_event: Date) {}
}

// @ts-expect-error -- it has no stop()
@Lifecycle()
export class HalfALifecycle {
  start() {}
}

// @ts-expect-error -- it has no onApplicationEvent()
@Listener(Date)
export class Deaf {}

const ANY_TOKENS: Token[] = [CLOCK];
class Vault {
  private readonly secret = '';
  open = () => this.secret;
}

@Component({ provides: [CLOCK, Store, Vault] })
export class ProvidesAll {
  now = () => 0;
  read = () => '';
  open = () => '';
}

@Component({ provides: ANY_TOKENS })
export class ProvidesUnknown {}

@Component({ provides: [CLOCK] })
export class ProvidesProduct extends FactoryBean<Clock> {
  getObjectType = () => CLOCK;
  getObject = async () => ({ now: () => 0 });
}

// @ts-expect-error -- it is no Store
@Component({ provides: [CLOCK, Store] })
export class ProvidesHalf {
  now = () => 0;
}

// @ts-expect-error -- it is no Clock
@Configuration({ provides: [CLOCK], inject: [] })
export class ProvidesNothing {}

export class ProvidingFactories {
  @Bean(Disk, { provides: [Store] })
  async right() {
    return new Disk('');
  }

  @Bean({ provides: [CLOCK], inject: [] })
  clock() {
    return { now: () => 0 };
  }

  // @ts-expect-error -- a Disk is no Clock
  @Bean(Disk, { provides: [CLOCK] })
  typed() {
    return new Disk('');
  }

  // @ts-expect-error -- a Disk is no Clock
  @Bean({ provides: [CLOCK] })
  untyped() {
    return new Disk('');
  }
}
