// @ts-check
// Reads a dataset in any output format with the library's typed reader.
//
// node examples/read-node.mjs DATASET
import { openDataset } from "artifex-audio";

const dataset = await openDataset(process.argv[2] ?? ".");
for await (const row of dataset.rows()) {
  const { shape, values } = await dataset.read(row, "log_mel");
  const lowest = values.reduce((low, value) => Math.min(low, value));
  const highest = values.reduce((high, value) => Math.max(high, value));
  console.log(`${row.id} ${shape.join("x")} from ${lowest.toFixed(3)} to ${highest.toFixed(3)}`);
}
