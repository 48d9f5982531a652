import { Component } from '@vernal/boot';

export interface Punctuation {
  readonly mark: string;
}

@Component()
export class Exclamation implements Punctuation {
  readonly mark = '!';
}
