import { PackageFinder } from '@vernal/autoconfigure';

/** Makes conditions see some packages as not installed. They can still be imported. */
export class HidingPackageFinder extends PackageFinder {
  constructor(
    root: string,
    private readonly hidden: readonly string[],
  ) {
    super(root);
  }

  override isInstalled(name: string, from?: string): boolean {
    return !this.hidden.includes(name) && super.isInstalled(name, from);
  }
}
