// Compiles each file directly under src/kernels/assembly to dist/kernels/NAME.wasm. Arguments pick modules by name.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";

const SOURCE_DIR = "src/kernels/assembly";
const OUTPUT_DIR = "dist/kernels";
const FLAGS = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--use", "abort=", "--enable", "simd,threads"],
  ...["--importMemory", "--noExportMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"],
];

// A decorator on a function is not TypeScript, so the sources carry it as a comment that linters can parse.
function readSource(name, baseDir) {
  const path = resolve(baseDir, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null;
}

async function build(name) {
  const outputs = {};
  const { error, stderr } = await asc.main([`${SOURCE_DIR}/${name}.ts`, "-o", "wasm", "-t", "text", ...FLAGS], {
    readFile: readSource,
    writeFile: (file, contents) => {
      outputs[file] = contents;
    },
  });
  if (error) throw new Error(`${name}: ${error.message}\n${stderr}`);
  if (/^ \(data /m.test(outputs.text)) {
    throw new Error(`${name} has static data, but all modules share one memory: pass tables in by address`);
  }
  const path = `${OUTPUT_DIR}/${name}.wasm`;
  writeFileSync(`${path}.${process.pid}`, outputs.wasm);
  renameSync(`${path}.${process.pid}`, path);
}

mkdirSync(OUTPUT_DIR, { recursive: true });
const all = readdirSync(SOURCE_DIR).flatMap((file) => (file.endsWith(".ts") ? [file.slice(0, -3)] : []));
for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) await build(name);
