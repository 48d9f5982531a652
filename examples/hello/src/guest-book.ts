import { Component, Listener, PreDestroy } from '@vernal/boot';
import { Greeted } from './greeter.js';

/** Nothing asks for this bean. Scanning finds it, and events reach it. */
@Component()
export class GuestBook {
  private readonly guests: string[] = [];

  @Listener(Greeted)
  sign({ names }: Greeted): void {
    this.guests.push(...names);
  }

  /** With nothing left to do, the application closes by itself, and destroy hooks run. */
  @PreDestroy()
  close(): void {
    console.log(`Guests today: ${this.guests.length}`);
  }
}
