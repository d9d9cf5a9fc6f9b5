#!/usr/bin/env node
// An example stage: adds uniform noise to the level-set values of samples.
//
//   gencircle --eta 7 | node jitter.js [AMPLITUDE] | hksplit | fitpca --eta 7 | trainmlp
//
// It writes float64 columns, an extra column `jitter`, and no metadata.
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { DataType, RecordBatch, RecordBatchReader, RecordBatchStreamWriter, makeVector } from "apache-arrow";

const END_MARKER = Buffer.from("ffffffff00000000", "hex");

// A fixed linear congruential sequence in [-1, 1), so that reruns agree.
let state = 1;
function noise() {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return state / 2 ** 31 - 1;
}

function jitter(batch, amplitude) {
  const columns = {};
  for (const { name, type } of batch.schema.fields) {
    let vector = batch.getChild(name);
    if (DataType.isFloat(type)) {
      if (vector.nullCount > 0) throw new Error(`column ${name} holds a null`);
      const values = Float64Array.from(vector.toArray());
      vector = makeVector(name.startsWith("phi_") ? values.map((phi) => phi + amplitude * noise()) : values);
    }
    columns[name] = vector.data[0];
  }
  columns.jitter = makeVector(new Float64Array(batch.numRows).fill(amplitude)).data[0];
  return new RecordBatch(columns);
}

async function main() {
  const amplitude = Number(process.argv[2] ?? 1e-4);
  if (!(amplitude >= 0 && amplitude < Infinity)) throw new Error("the amplitude must be a number, 0 or more");
  const input = await buffer(process.stdin);
  // Arrow's reader accepts input that stops between batches; a stage must not.
  if (!input.subarray(-END_MARKER.length).equals(END_MARKER)) throw new Error("the input is empty or cut short");
  const batches = [];
  for (const stream of RecordBatchReader.readAll(input)) {
    for (const batch of stream) batches.push(jitter(batch, amplitude));
  }
  await pipeline(RecordBatchStreamWriter.writeAll(batches).toNodeStream(), process.stdout);
}

main().catch((error) => {
  process.exitCode = 1;
  if (error.code === "EPIPE") return;
  console.error(`jitter: ${error.message}`);
  process.stdout.write("hkappa: incomplete output of jitter\n");
});
