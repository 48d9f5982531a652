import type { Bean } from '../graph/beans.js';
import { captionOf } from './caption.js';
import { byId, html } from './dom.js';

const MAX_LIST_LENGTH = 200;

/** The search box and the list below it. */
export class BeanList {
  readonly #search = byId<HTMLInputElement>('search');
  readonly #entries: { bean: Bean; text: string }[];
  #matches: Bean[] = [];
  #selected: Bean | undefined;

  constructor(beans: readonly Bean[]) {
    const collator = new Intl.Collator('en', { numeric: true });
    this.#entries = beans
      .toSorted(
        (a, b) => Number(a.kind === 'off') - Number(b.kind === 'off') || collator.compare(captionOf(a), captionOf(b)),
      )
      .map((bean) => ({
        bean,
        text: [bean.label, bean.name, bean.declaredAt, ...bean.tokens].join(' ').toLowerCase(),
      }));
    this.#search.addEventListener('input', () => this.#render());
    addEventListener('keydown', (event) => this.#onKey(event));
  }

  /** Highlights the selected bean. */
  mark(selected: Bean | undefined): void {
    this.#selected = selected;
    this.#render();
    byId('list').querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' });
  }

  #render(): void {
    const query = this.#search.value.trim().toLowerCase();
    const words = query.split(/\s+/);
    const rank = ({ label }: Bean): number =>
      label.toLowerCase() === query ? 0 : label.toLowerCase().includes(query) ? 1 : 2;
    const matches = this.#entries.filter(({ text }) => words.every((word) => text.includes(word)));
    this.#matches = matches.map(({ bean }) => bean).sort((a, b) => rank(a) - rank(b));

    const items = this.#matches.slice(0, MAX_LIST_LENGTH).map((bean) => {
      const attributes = { href: `#${bean.id}`, class: bean.kind, title: bean.label };
      return html(
        'li',
        {},
        html('a', { ...attributes, 'aria-current': `${bean === this.#selected}` }, captionOf(bean)),
      );
    });
    byId('list').replaceChildren(...items);
    const more = matches.length - items.length;
    byId('rest').textContent =
      more > 0 ? `${more} more. Search to narrow the list.` : items.length > 0 ? '' : 'No bean matches.';
  }

  #onKey(event: KeyboardEvent): void {
    if (event.target !== this.#search) {
      if (event.key !== '/') return;
      event.preventDefault();
      return this.#search.select();
    }
    const index = this.#matches.indexOf(this.#selected!);
    const next = this.#matches[{ Enter: 0, ArrowDown: index + 1, ArrowUp: index - 1 }[event.key] ?? -1];
    if (!next) return;
    event.preventDefault();
    location.hash = `${next.id}`;
  }
}
