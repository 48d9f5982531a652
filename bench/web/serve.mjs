/** Tells the benchmark the port, answers each of its messages with the CPU time used so far, and ends with it. */
export function serve(port) {
  process.on('message', () => process.send(process.cpuUsage()));
  process.on('disconnect', () => process.exit());
  process.send({ port });
}
