const MARGIN = 56;

/** Pans and zooms the drawing in an `svg` element. */
export class Viewport {
  readonly #stage: SVGGElement;
  #x = 0;
  #y = 0;
  #scale = 1;

  constructor(private readonly canvas: HTMLElement) {
    this.#stage = canvas.querySelector<SVGGElement>('.stage')!;
    canvas.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });
    canvas.addEventListener('pointermove', ({ buttons, movementX, movementY }) => {
      if (buttons === 1) this.#place(this.#x + movementX, this.#y + movementY, this.#scale);
    });
    addEventListener('resize', () => this.fit());
  }

  /** Replaces the drawing. */
  show(drawing: SVGElement): void {
    this.#stage.replaceChildren(drawing);
  }

  /** Centres the drawing, and shrinks it as far as is needed to see all of it. */
  fit(): void {
    const { x, y, width, height } = this.#stage.getBBox();
    const room = this.canvas.getBoundingClientRect();
    const scale = clamp(Math.min(1.15, (room.width - MARGIN) / width, (room.height - 2 * MARGIN) / height));
    this.#place(room.width / 2 - (x + width / 2) * scale, room.height / 2 - (y + height / 2) * scale, scale);
  }

  /** Zooms around a point of the canvas, by default its centre. */
  zoom(factor: number, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2): void {
    const ratio = clamp(this.#scale * factor) / this.#scale;
    this.#place(x - (x - this.#x) * ratio, y - (y - this.#y) * ratio, this.#scale * ratio);
  }

  #onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.canvas.getBoundingClientRect();
    this.zoom(Math.exp(-event.deltaY / 500), event.clientX - left, event.clientY - top);
  }

  #place(x: number, y: number, scale: number): void {
    [this.#x, this.#y, this.#scale] = [x, y, scale];
    this.#stage.setAttribute('transform', `translate(${x} ${y}) scale(${scale})`);
  }
}

function clamp(scale: number): number {
  return Math.min(4, Math.max(0.1, scale));
}
