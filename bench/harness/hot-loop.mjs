/**
 * Statements that run `body` in batches of `size` turns for 0.2 s to warm up and then for 0.3 s. They leave the mean
 * nanoseconds of a turn in `time`, the number of `batches`, and the `sum` that the body added to.
 */
export function hotLoop(size, body) {
  return `
    function batch(): number {
      let sum = 0;
      for (let turn = 0; turn < ${size}; turn++) { ${body} }
      return sum;
    }
    let [sum, batches] = [0, 0];
    function timeFor(duration: number): number {
      const [started, before] = [performance.now(), batches];
      for (; performance.now() - started < duration; batches++) sum += batch();
      return (1e6 * (performance.now() - started)) / ((batches - before) * ${size});
    }
    timeFor(200);
    const time = timeFor(300);`;
}
