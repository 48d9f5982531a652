import { ApplicationContext, Initializer, MapPropertySource } from '@vernal/boot';

/** An initializer runs before any bean exists. This one adds a setting, last so that `--hello.hour=20` beats it. */
@Initializer()
export class Clock {
  initialize({ environment }: ApplicationContext): void {
    environment.propertySources.addLast(new MapPropertySource('clock', { 'hello.hour': new Date().getHours() }));
  }
}
